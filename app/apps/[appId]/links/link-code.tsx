import { type ReactNode, useState } from 'react';
import { linkSnippets } from '@/components/snippets';
import { Code } from '@/components/ui/copy';
import { Tabs } from '@/components/ui/tabs';
import type { LinkView } from '@/server/links/link-view';

export function LinkCode({ link }: { link: LinkView }): ReactNode {
  const [form, setForm] = useState<'url' | 'swift' | 'kotlin' | 'ts'>('url');
  const titles = { url: link.url ? 'URL' : 'Token', swift: 'Swift', kotlin: 'Kotlin', ts: 'TypeScript' };
  return (
    <div className="grid grid-cols-1 gap-3">
      <Tabs label="Form" options={titles} value={form} onChoose={setForm} />
      <Code text={{ url: link.url ?? link.token, ...linkSnippets(link) }[form]} what={titles[form]} />
      {form !== 'url' && <p className="text-xs text-muted">The SDK finds this link's token by itself.</p>}
      <Warnings warnings={link.warnings} />
    </div>
  );
}

export function Warnings({ warnings }: { warnings: string[] }): ReactNode {
  return warnings.map((warning) => (
    <p key={warning} className="text-warn">
      {warning}
    </p>
  ));
}
