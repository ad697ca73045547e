'use client';

import type { ReactNode } from 'react';
import { api } from '@/components/api';
import { land } from '@/components/ui/announcement';
import { Form } from '@/components/ui/form';

export function StopForm({ token }: { token: string }): ReactNode {
  const stop = (): Promise<void> => api.weeklyMail.stop.mutate({ token }).then(() => land(location.pathname));
  return <Form submit="Stop it" onSubmit={stop} wide />;
}
