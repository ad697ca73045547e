'use client';

import type { ReactNode } from 'react';
import { formatDate } from '@/components/format';
import { useApp } from '@/components/shell/app-context';
import { ButtonLink } from '@/components/ui/button';
import { Blank } from '@/components/ui/notice';
import { Row, Rows } from '@/components/ui/rows';
import { InsightCard } from '../insight-card';
import { useInsight } from '../use-insight';
import { ALERTS } from './titles';

export function Alerts(): ReactNode {
  const { base, canEdit } = useApp();
  const channels = canEdit && (
    <ButtonLink small href={`${base}/settings/alerts`}>
      Send by mail or webhook
    </ButtonLink>
  );
  return (
    <InsightCard
      title="Alerts"
      lead="Each morning, yesterday is compared with the same weekday of the 4 weeks before."
      studied={useInsight('alerts')}
      terms={Object.values(ALERTS)}
      aside={channels}
    >
      {({ alerts }) =>
        alerts.length === 0 ? (
          <Blank
            title="None in this period"
            text="An alert takes 4 weeks of history and a large change. An app with fewer than about 100 taps a day gets few or none."
          />
        ) : (
          <Rows>
            {alerts.map(({ id, day, type, message }) => (
              <Row key={id} title={ALERTS[type].title} detail={message}>
                <time className="text-xs text-muted">{formatDate(day, { weekday: true, year: true })}</time>
              </Row>
            ))}
          </Rows>
        )
      }
    </InsightCard>
  );
}
