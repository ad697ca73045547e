import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { trpc } from '@/components/api';
import { LabelList } from '@/components/label-list';
import { useApp } from '@/components/shell/app-context';
import { SignatureBadge } from '@/components/signature-badge';
import { Card } from '@/components/ui/card';
import { TextArea } from '@/components/ui/form';
import { ProblemText } from '@/components/ui/notice';

export function Inspector(): ReactNode {
  const { appId } = useApp();
  const [url, setUrl] = useState('');
  const { data, error } = useQuery(
    trpc.links.inspect.queryOptions(
      { appId, url },
      { enabled: url !== '', placeholderData: keepPreviousData },
    ),
  );
  return (
    <Card title="Check a URL" lead="See its labels, and why it does or does not verify. Nothing is recorded.">
      <TextArea
        name="url"
        label="URL"
        placeholder="myapp://stock/AAPL?_tsr=…"
        onChange={(event) => setUrl(event.target.value.trim())}
      />
      <ProblemText error={error} />
      <div role="status" className="grid min-h-20 grid-cols-1 content-start gap-1.5">
        {url && data && (
          <>
            <p className="flex items-center gap-2 font-medium">
              {data.counted ? 'A tap on it counts' : 'A tap on it does not count'}{' '}
              {data.signature && <SignatureBadge signature={data.signature} />}
            </p>
            <p className="text-muted wrap-anywhere">{data.reason}</p>
            <LabelList labels={{ opens: data.destination, ...data.labels }} />
          </>
        )}
      </div>
    </Card>
  );
}
