import Link from 'next/link';
import { formatPrice } from '@/lib/money';
import styles from './tea-card.module.css';

export function TeaCard({ tea }) {
  return (
    <li className={styles.card}>
      <Link href={`/teas/${tea.slug}`}>{tea.name}</Link> {formatPrice(tea.cents)}
    </li>
  );
}
