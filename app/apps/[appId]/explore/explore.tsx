'use client';

import { useSearchParams } from 'next/navigation';
import type { ReactNode } from 'react';
import { FILTER_NAMES } from '@/components/report/filter-picker';
import { ReportPage } from '@/components/report/report-page';
import { SavedViews } from '@/components/report/saved-views';
import { useView } from '@/components/report/view';
import { useApp } from '@/components/shell/app-context';
import { Answer } from './answer';
import { Controls } from './controls';
import { leftOut, readQuestion, takes } from './question';

export function Explore(): ReactNode {
  const params = useSearchParams();
  const question = readQuestion(params, useView());
  const unread = leftOut(params, question);
  const { role } = useApp();
  return (
    <ReportPage title="Explore" filters={FILTER_NAMES.filter((name) => takes(question.metrics, name))}>
      <Controls asked={question} />
      {unread.length > 0 && (
        <p role="status" className="text-warn wrap-anywhere">
          The address also asks for <bdi>{unread.join(', ')}</bdi>, which cannot be shown here.
        </p>
      )}
      <Answer question={question} />
      {role !== 'guest' && <SavedViews page="explore" />}
    </ReportPage>
  );
}
