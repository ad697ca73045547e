import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { api, change, trpc } from '@/components/api';
import { LabelList } from '@/components/label-list';
import { labelTitle } from '@/components/report/labels';
import { useApp } from '@/components/shell/app-context';
import { Card } from '@/components/ui/card';
import { Checkbox, SelectField, Field, Form, TextArea, type Values } from '@/components/ui/form';
import { EmptyState } from '@/components/ui/notice';
import { LinkCode, Warnings } from './link-code';

type Fields = Omit<Parameters<typeof api.links.issue.mutate>[0], 'appId'>;

const SURFACES = ['widget', 'live_activity', 'control'];

function fieldsOf({ text }: Values): Fields {
  const lines = text('config')
    .split('\n')
    .filter((line) => line.trim());
  return {
    ...{
      destination: text('destination'),
      kind: text('kind'),
      surface: text('surface'),
      region: text('region'),
    },
    ...{
      family: text('family'),
      variant: text('variant'),
      name: text('name'),
      homeWidget: text('homeWidget') !== '',
    },
    // A line with no "=" is passed on as it is, for the server to refuse.
    config:
      lines.find((line) => !line.includes('=')) ??
      Object.fromEntries(lines.map((line) => line.split(/=(.*)/, 2) as [string, string])),
  };
}

export function LinkForm(): ReactNode {
  const { appId } = useApp();
  const [draft, setDraft] = useState<Fields>();
  const [issuedId, setIssuedId] = useState<string>();
  // From the list, which follows a rotation or a revocation.
  const { data: links } = useQuery(trpc.links.list.queryOptions({ appId }));
  const link = links?.find(({ id, revokedAt }) => id === issuedId && !revokedAt);
  const edit = (values: Values): void => {
    setDraft(fieldsOf(values));
    setIssuedId(undefined);
  };
  const issue = async (values: Values): Promise<void> =>
    setIssuedId((await change(api.links.issue.mutate({ appId, ...fieldsOf(values) }))).link.id);

  return (
    <Card
      title="New link"
      lead="A signature shows that your team issued these labels for this destination. It cannot show that a person tapped."
    >
      <div className="grid grid-cols-1 gap-6 md:grid-cols-2">
        <Form submit="Issue link" onSubmit={issue} onChange={edit}>
          <Field
            name="destination"
            label="Destination"
            placeholder="myapp://stock/AAPL"
            hint="End it with * to cover every URL with that prefix."
            required
          />
          <div className="grid gap-4 sm:grid-cols-3">
            <Field name="kind" label="Kind" placeholder="Stocks" required />
            <SelectField
              name="surface"
              label="Surface"
              options={SURFACES.map((surface) => [surface, labelTitle('surface', surface)])}
            />
            <Field name="region" label="Region" placeholder="Optional" />
          </div>
          <details>
            <summary className="w-fit font-medium text-muted">More labels</summary>
            <div className="mt-4 grid gap-4">
              <div className="grid gap-4 sm:grid-cols-3">
                <Field name="name" label="Name" />
                <Field name="family" label="Family" placeholder="Any" />
                <Field name="variant" label="Variant" placeholder="Any" />
              </div>
              <TextArea
                name="config"
                label="Configuration"
                placeholder="city=Oslo"
                hint="One key=value a line. The SDKs can also add these on the device."
              />
              <Checkbox
                name="homeWidget"
                label="For Flutter's home_widget"
                hint="Adds the parameter without which it drops a URL on iOS."
              />
            </div>
          </details>
        </Form>
        <div aria-live="polite" className="rounded-xl border border-dashed border-edge p-4">
          {link ? (
            <LinkCode link={link} />
          ) : draft?.destination && draft.kind ? (
            <Preview fields={draft} />
          ) : (
            <EmptyState title="Preview" text="Give a destination and a kind to see the link." />
          )}
        </div>
      </div>
    </Card>
  );
}

function Preview({ fields }: { fields: Fields }): ReactNode {
  const { appId } = useApp();
  const { data } = useQuery(
    trpc.links.preview.queryOptions({ appId, fields }, { placeholderData: keepPreviousData }),
  );
  if (!data) return null;
  if ('problem' in data) return <EmptyState title="Not a link yet" text={data.problem} />;
  return (
    <div className="grid grid-cols-1 gap-3">
      <p className="font-medium">Preview</p>
      <code className="wrap-anywhere">
        {data.url ?? 'A token that the SDKs add to every URL with this prefix.'}
      </code>
      <LabelList labels={{ ...data.labels }} />
      <Warnings warnings={data.warnings} />
    </div>
  );
}
