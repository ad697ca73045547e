'use client';

import { useSearchParams } from 'next/navigation';
import type { ReactNode } from 'react';
import { FILTER_NAMES } from '@/components/report/filter-picker';
import { ReportPage } from '@/components/report/report-page';
import { useView } from '@/components/report/view';
import { useApp } from '@/components/shell/app-context';
import { Answer } from './answer';
import { Controls } from './controls';
import { readQuestion, takes } from './question';
import { SavedViews } from './saved-views';

export function Explore(): ReactNode {
  const question = readQuestion(useSearchParams(), useView());
  const { role } = useApp();
  return (
    <ReportPage title="Explore" filters={FILTER_NAMES.filter((name) => takes(question.metrics, name))}>
      <Controls question={question} />
      <Answer question={question} />
      {role !== 'guest' && <SavedViews />}
    </ReportPage>
  );
}
