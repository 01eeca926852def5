import teas from '@/data/teas.json';

export function searchTeas(query) {
  return teas.filter(({ name }) => name.toLowerCase().includes(query.toLowerCase()));
}

export function findTea(slug) {
  return teas.find((tea) => tea.slug === slug);
}
