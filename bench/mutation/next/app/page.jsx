import Image from 'next/image';
import { SHOP_NAME } from '@/lib/constants';

export default function Home() {
  return (
    <>
      <h1>Welcome to {SHOP_NAME}</h1>
      <Image src="/logo.png" alt="Logo" width={32} height={32} unoptimized />
    </>
  );
}
