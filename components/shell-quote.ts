/** One word for a POSIX shell, whatever the text holds. */
export function shellQuote(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}

/** The command that reads a path of the API. */
export function curlGet(url: string, apiKey?: string): string {
  return `curl -H "Authorization: Bearer ${apiKey ?? '$TESSERA_API_KEY'}" \\\n  ${shellQuote(url)}`;
}
