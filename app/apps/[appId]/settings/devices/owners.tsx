'use client';

import { type ReactNode, useEffect, useRef, useState } from 'react';
import { api } from '@/components/api';
import { takeChosenId } from '@/components/owner-link';
import { FieldError } from '@/components/problem';
import { useApp } from '@/components/shell/app-context';
import { Card } from '@/components/ui/card';
import { Field, Form, type Values } from '@/components/ui/form';
import { type Found, FoundOwner } from './found-owner';

const UNKNOWN =
  'This app holds nothing on a user or a device with that id. Give the whole id; letter case matters.';

export function Owners(): ReactNode {
  const { appId } = useApp();
  const input = useRef<HTMLInputElement>(null);
  const [found, setFound] = useState<Found[]>([]);
  useEffect(() => {
    const id = takeChosenId();
    if (id === undefined || !input.current) return;
    input.current.value = id;
    input.current.form?.requestSubmit();
  }, []);

  /** Whoever is handed an id may not know which sort it is, so both are looked up. */
  async function find({ text }: Values): Promise<void> {
    setFound([]);
    const id = text('id');
    const answers = await Promise.all(
      (['user', 'device'] as const).map(async (type) => {
        const owner = { type, id: id.trim() };
        const contents = await api.owners.contents.query({ appId, owner });
        return contents ? [{ owner, contents }] : [];
      }),
    );
    if (answers.flat().length === 0) throw new FieldError('id', UNKNOWN);
    if (input.current?.value === id) setFound(answers.flat());
  }

  function forget(): void {
    setFound([]);
    input.current?.form?.reset();
  }

  return (
    <Card
      title="Export or erase a user or a device"
      lead="For someone who asks for their data, or asks you to delete it. The id stays out of the audit log."
    >
      <div className="grid max-w-xl grid-cols-1 gap-4">
        <Form submit="Find" readOnly onSubmit={find} onChange={() => setFound([])}>
          <Field
            ref={input}
            name="id"
            label="User id or device id"
            hint="The whole id, as your app sends it or the event log shows it."
            autoComplete="off"
            autoCapitalize="off"
            spellCheck={false}
            required
          />
        </Form>
        <div aria-live="polite" className="grid grid-cols-1 gap-3">
          {found.map((each) => (
            <FoundOwner key={each.owner.type} {...each} onErased={forget} />
          ))}
        </div>
      </div>
    </Card>
  );
}
