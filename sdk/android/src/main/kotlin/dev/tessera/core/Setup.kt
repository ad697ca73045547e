package dev.tessera.core

import dev.tessera.EventListener
import dev.tessera.SignedLink
import java.io.File

/** The parts that exist once `configure` has named the server. */
internal class Setup(
    val server: Server,
    folder: Folder,
    optOutFile: File,
    val device: Device,
    val host: WidgetHost,
    links: List<SignedLink> = emptyList(),
    val pathSegments: Int? = null,
    val onEvent: EventListener? = null,
    awaitsAdoption: Boolean = false,
) {
    val identity: Identity = Identity(folder, optOutFile, awaitsAdoption)
    val queue: EventQueue = EventQueue(folder.subfolder("events"))
    val tallies: Tallies = Tallies(folder.subfolder("tallies"), queue)
    val clock: SteadyClock = SteadyClock(folder)
    val backOff: BackOff = BackOff(folder)
    val catalog: LinkCatalog = LinkCatalog(links, folder, server)
    val snapshots: Snapshots = Snapshots(folder)
    val tiles: Tiles = Tiles(folder)
    val liveUpdates: LiveUpdates = LiveUpdates(folder)
    val views: Views = Views(folder, host)

    fun forgetEvents() {
        tallies.folder.removeAll()
        queue.folder.removeAll()
        snapshots.forget()
        liveUpdates.forget()
        views.forget()
    }
}
