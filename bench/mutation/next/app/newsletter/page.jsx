import { SignUpForm } from '@/components/sign-up-form';

export default function Newsletter() {
  return (
    <>
      <h1>Our newsletter</h1>
      <SignUpForm />
    </>
  );
}
