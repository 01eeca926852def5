import { TeaCard } from '@/components/tea-card';
import { searchTeas } from '@/lib/teas';

export default async function Teas({ searchParams }) {
  const { q = '' } = await searchParams;
  return (
    <ul>
      {searchTeas(q).map((tea) => (
        <TeaCard key={tea.slug} tea={tea} />
      ))}
    </ul>
  );
}
