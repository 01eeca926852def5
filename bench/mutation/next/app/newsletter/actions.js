'use server';

export async function subscribe(_state, form) {
  const email = form.get('email');
  return email.includes('@') ? `Subscribed ${email}` : 'That is not an address';
}
