import { readContent } from '@/lib/content';

export default async function About() {
  return (
    <>
      <h1>About us</h1>
      <p>{await readContent('about')}</p>
    </>
  );
}
