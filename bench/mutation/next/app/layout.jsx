import Link from 'next/link';
import { SHOP_NAME } from '@/lib/constants';
import './globals.css';

export const metadata = { title: SHOP_NAME };

export default function RootLayout({ children }) {
  return (
    <html lang="en">
      <body>
        <nav>
          <Link href="/">Home</Link>
          <Link href="/teas">Teas</Link>
          <Link href="/about">About</Link>
          <Link href="/newsletter">Newsletter</Link>
        </nav>
        <main>{children}</main>
      </body>
    </html>
  );
}
