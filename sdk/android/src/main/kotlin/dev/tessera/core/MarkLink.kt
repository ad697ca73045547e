package dev.tessera.core

import dev.tessera.Labels
import dev.tessera.SignedLink

/** Adds the token of the link that fits best, if any does, and the labels which that link does not sign. */
internal fun markLink(destination: String, labels: Labels, links: List<SignedLink>): String {
    val url = LinkText(encodedUrl(destination))
    val fitting = links.filter { it.agreesWith(labels) && url.matches(it.destination) }
    // Of equals the first is taken, and the later link should win.
    val best = fitting.asReversed().maxWithOrNull(byFit(url))
    return url.marked(Marker(best?.token.orEmpty(), (best?.unsignedOf(labels) ?: labels).context()))
}

private fun SignedLink.agreesWith(labels: Labels): Boolean = kind == labels.kind &&
    surface == labels.surface &&
    listOf(region to labels.region, family to labels.family, variant to labels.variant)
        .all { (signed, given) -> signed == null || signed == given } &&
    config.all { (key, value) -> labels.config[key] == value }

private val SignedLink.isPrefix: Boolean get() = destination.endsWith('*')

/** A parameter that ends in the wildcard asks for nothing. */
private val SignedLink.details: List<String> get() = LinkText(destination).details.dropLast(if (isPrefix) 1 else 0)

private fun byFit(url: LinkText): Comparator<SignedLink> = compareBy(
    { url.details.containsAll(it.details) },
    { it.details.count(url.details::contains) },
    { listOfNotNull(it.region, it.family, it.variant).size + it.config.size },
    { it.destination == url.unmarked },
    { !it.isPrefix },
    { it.destination.length },
)

private fun SignedLink.unsignedOf(labels: Labels): Labels = Labels(
    family = labels.family.takeIf { family == null },
    region = labels.region.takeIf { region == null },
    config = labels.config - config.keys,
    variant = labels.variant.takeIf { variant == null },
    activityId = labels.activityId,
    widgetId = labels.widgetId,
)
