import { notFound } from 'next/navigation';
import { Quantity } from '@/components/quantity';
import { readContent } from '@/lib/content';
import { findTea } from '@/lib/teas';

export async function generateMetadata({ params }) {
  return { title: findTea((await params).slug)?.name };
}

export default async function Tea({ params }) {
  const tea = findTea((await params).slug);
  if (!tea) notFound();
  return (
    <>
      <h1>{tea.name}</h1>
      <p>{await readContent('brewing')}</p>
      <Quantity cents={tea.cents} />
    </>
  );
}
