import { type ReactNode, useState } from 'react';
import { useApp } from '@/components/shell/app-context';
import { useAppUpdate } from '@/components/shell/use-app-update';
import { announce } from '@/components/ui/announcement';
import { Field, Form, SelectField, type Values } from '@/components/ui/form';
import { CURRENCIES } from '@/server/model/labels/currency';

const names = new Intl.DisplayNames('en', { type: 'currency' });

const optionOf = (code: string): [string, string] => [code, `${code}: ${names.of(code) ?? code}`];

/** `known` are the currencies that the app has sent, or that have a rate. */
export function CurrencyForm({ known, onDone }: { known: string[]; onDone: () => void }): ReactNode {
  const [{ app }, update] = [useApp(), useAppUpdate()];
  const stored = app.currency ?? '';
  const [currency, setCurrency] = useState(stored);
  const [added, setAdded] = useState<string[]>([]);
  const listed = [...new Set([...known, stored, ...added])].filter(Boolean);
  const codes = currency ? listed.filter((code) => code !== currency) : [];
  const unlisted = CURRENCIES.filter((code) => !listed.includes(code));

  async function save({ text }: Values): Promise<void> {
    const rates = codes
      .filter((code) => text(code) !== '')
      .map((code) => [code, Number(text(code))] as const);
    await update({ currency: currency || null, rates: Object.fromEntries(rates) });
    announce(
      currency
        ? `Revenue is now reported in ${currency}, at these rates.`
        : 'The reporting currency was removed.',
    );
    onDone();
  }

  return (
    <Form submit="Save" onSubmit={save}>
      <SelectField
        name="currency"
        label="Reporting currency"
        hint="A goal that names no currency is taken to be in it."
        defaultValue={stored}
        options={[['', 'None'], ...[...listed, ...unlisted].map(optionOf)]}
        onChange={({ target }) => setCurrency(target.value)}
      />
      {stored && currency !== stored && Object.keys(app.rates).length > 0 && (
        <p role="status" className="text-warn">
          Saving drops the rates into {stored}.{currency && ` Enter new ones into ${currency}.`}
        </p>
      )}
      {currency && (
        <>
          <div key={currency} className="grid grid-cols-2 gap-4 sm:grid-cols-3">
            {codes.map((code) => (
              <Field
                key={code}
                name={code}
                label={`1 ${code} in ${currency}`}
                type="number"
                step="any"
                placeholder="No rate"
                defaultValue={currency === stored ? app.rates[code] : undefined}
              />
            ))}
            <SelectField
              name="another"
              label="Add a rate"
              value=""
              options={[['', 'Choose'], ...unlisted.filter((code) => code !== currency).map(optionOf)]}
              onChange={({ target }) => setAdded([...added, target.value])}
            />
          </div>
          <p className="text-muted">
            Rates apply to the past too, so a new rate changes the revenue of earlier days. Revenue leaves out
            a currency that has none.
          </p>
        </>
      )}
    </Form>
  );
}
