'use client';

import { type ReactNode, useState } from 'react';
import { Code } from '@/components/ui/copy';
import { curlLine, type Example, EXAMPLES, type Target } from './curl-lines';

export function CurlExamples(target: Target): ReactNode {
  return (Object.keys(EXAMPLES) as Example[]).map((example) => (
    <CurlExample key={example + target.link?.url} example={example} target={target} />
  ));
}

function CurlExample({ example, target }: { example: Example; target: Target }): ReactNode {
  const [line, setLine] = useState(() => curlLine(example, target));
  return (
    <div className="grid gap-1.5">
      <h3 className="font-medium">{example}</h3>
      <Code text={line} what={example} onCopy={() => setLine(curlLine(example, target))} />
    </div>
  );
}
