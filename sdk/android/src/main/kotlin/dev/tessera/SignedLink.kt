package dev.tessera

/** A link that the server has issued: fetched by the SDK, or written out by `tessera links --format kotlin`. */
public data class SignedLink(
    public val destination: String,
    public val kind: String,
    public val surface: String,
    public val region: String?,
    public val family: String?,
    public val variant: String?,
    public val config: Map<String, String>,
    public val token: String,
)
