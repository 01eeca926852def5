'use client';

import { useActionState } from 'react';
import { subscribe } from '@/app/newsletter/actions';
import { useHydrated } from '@/lib/use-hydrated';

export function SignUpForm() {
  const [message, action] = useActionState(subscribe, '');
  const hydrated = useHydrated();
  return (
    <form action={action}>
      <input name="email" aria-label="Email" disabled={!hydrated} />
      <button type="submit">Subscribe</button>
      <output>{message}</output>
    </form>
  );
}
