import { shippingFor } from '@/lib/money';

export function GET(request) {
  const total = Number(request.nextUrl.searchParams.get('total'));
  return Response.json({ shipping: shippingFor(total) });
}
