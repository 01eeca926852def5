'use client';

import { useState } from 'react';
import { MAX_QUANTITY } from '@/lib/constants';
import { formatPrice, totalOf } from '@/lib/money';
import { useHydrated } from '@/lib/use-hydrated';

export function Quantity({ cents }) {
  const [count, setCount] = useState(1);
  const hydrated = useHydrated();

  function more() {
    setCount((now) => Math.min(now + 1, MAX_QUANTITY));
  }

  function reset() {
    setCount(1);
  }

  return (
    <div>
      <button type="button" onClick={more} disabled={!hydrated}>
        More
      </button>
      <button type="button" onClick={reset} disabled={!hydrated}>
        Reset
      </button>
      <output>{formatPrice(totalOf(cents, count))}</output>
    </div>
  );
}
