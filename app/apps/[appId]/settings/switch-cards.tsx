import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { api, change, trpc } from '@/components/api';
import { useApp } from '@/components/shell/app-context';
import { useAppUpdate } from '@/components/shell/use-app-update';
import { ActionButton } from '@/components/ui/action-button';
import { Card } from '@/components/ui/card';
import { Badge } from '@/components/ui/notice';

export function DestinationsCard(): ReactNode {
  const [{ app, canEdit }, update] = [useApp(), useAppUpdate()];
  return (
    <SwitchCard
      title="Destinations"
      lead="Stores the deep link that each tap opened, without its query, from when you turn it on. Leave it off if your paths can be personal: reports show them, also through share links. Turning it off deletes nothing."
      isOn={app.recordDestinations}
      onSwitch={canEdit ? (recordDestinations) => update({ recordDestinations }) : undefined}
    />
  );
}

export function WeeklyMailCard(): ReactNode {
  const { appId } = useApp();
  const { data } = useQuery(trpc.weeklyMail.read.queryOptions({ appId }));
  const about =
    "Each Monday morning, you get last week's headlines, biggest movers and alerts. It goes to you alone.";
  return (
    <SwitchCard
      title="Weekly mail"
      lead={
        data?.canMail === false
          ? `${about} This Tessera cannot send mail until its operator sets SMTP_URL.`
          : about
      }
      isOn={data?.subscribed}
      onSwitch={
        data?.canMail || data?.subscribed
          ? (subscribed) => change(api.weeklyMail.set.mutate({ appId, subscribed }))
          : undefined
      }
    />
  );
}

interface SwitchCardProps {
  title: string;
  lead: string;
  /** Undefined until it is known. */
  isOn: boolean | undefined;
  onSwitch: ((isOn: boolean) => Promise<void>) | undefined;
}

function SwitchCard({ title, lead, isOn, onSwitch }: SwitchCardProps): ReactNode {
  const controls = isOn !== undefined && (
    <>
      <Badge tone={isOn ? 'good' : 'plain'}>{isOn ? 'On' : 'Off'}</Badge>
      {onSwitch && (
        <ActionButton small onAct={() => onSwitch(!isOn)}>
          {isOn ? 'Turn off' : 'Turn on'}
        </ActionButton>
      )}
    </>
  );
  return <Card title={title} lead={lead} aside={controls} />;
}
