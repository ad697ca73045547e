// What a webhook gets: the alert's fields, and the same as a message in the forms that chat tools read.

export interface AlertPayload {
  id: string;
  type: string;
  day: string;
  kind: string | null;
  message: string;
  appId: string;
  app: string;
  url: string;
}

/** By path where that tells, since Mattermost runs on any host. */
const GOOGLE_CHAT = /^\/v1\/spaces\/[^/]+\/messages$/;
const MATTERMOST = /\/hooks\/\w+\/?$/;
const TEAMS_WORKFLOW = /\/workflows\/[^/]+\/triggers\//;

/** Anything that one of the tools could take for formatting, a mention, an emoji or a link. */
const MARKUP = /[*_~`<>@#|\\[\]$]|:\S|\w\.[a-z]{2}|^\s*([-+]|\d+\.)\s/i;
const ZERO_WIDTH_SPACE = '\u200b';

/** The bodies to try, in order. */
export function webhookBodies(address: string, alert: AlertPayload): object[] {
  const { pathname } = new URL(address);
  const markdown = chatText(alert, (text) => text.replaceAll('<', `<${ZERO_WIDTH_SPACE}`));
  // It refuses any field that it does not know.
  if (GOOGLE_CHAT.test(pathname)) return [{ text: markdown }];
  const body = {
    ...alert,
    // Slack's.
    text: chatText(alert, (text) =>
      text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;'),
    ),
    // Discord's.
    content: markdown,
    allowed_mentions: { parse: [] },
  };
  if (TEAMS_WORKFLOW.test(pathname)) return [{ ...body, attachments: [adaptiveCard(alert)] }];
  // Mattermost has a `type` of its own and refuses ours. Another receiver at such a path needs the fields.
  return MATTERMOST.test(pathname) ? [body, { text: markdown }] : [body];
}

/** An app's name and labels come from users and devices. No escape works in every tool, but a code span does. */
function chatText({ app, day, message, url }: AlertPayload, escape: (text: string) => string): string {
  const literal = (text: string): string => {
    // Discord takes 2,000 characters.
    const line = text.replace(/\s+/g, ' ').slice(0, 700).toWellFormed();
    const safe = escape(line.replaceAll('`', "'").replaceAll('@', `@${ZERO_WIDTH_SPACE}`));
    return MARKUP.test(line) ? `\`${safe}\`` : safe;
  };
  return `Tessera alert for ${literal(app)}, ${day}\n${literal(message)}\n${url}`;
}

/** A `TextRun`, unlike a `TextBlock`, is not read as Markdown. */
function adaptiveCard({ app, day, message, url }: AlertPayload): object {
  const paragraph = (text: string, weight: string): object => ({
    type: 'RichTextBlock',
    inlines: [{ type: 'TextRun', text, weight }],
  });
  return {
    contentType: 'application/vnd.microsoft.card.adaptive',
    contentUrl: null,
    content: {
      type: 'AdaptiveCard',
      version: '1.2',
      body: [paragraph(`Tessera alert for ${app}, ${day}`, 'bolder'), paragraph(message, 'default')],
      actions: [{ type: 'Action.OpenUrl', title: 'Open in Tessera', url }],
    },
  };
}
