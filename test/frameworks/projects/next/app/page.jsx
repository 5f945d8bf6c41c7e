export default function Page() {
  return <p>{'first answer'}</p>;
}
