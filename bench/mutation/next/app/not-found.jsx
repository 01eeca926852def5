export default function NotFound() {
  return <h1>We do not have that</h1>;
}
