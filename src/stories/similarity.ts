export interface NewsText {
  title: string;
  lead: string;
}

export type Vector = Map<string, number>;

export function similarity(one: Vector, other: Vector): number {
  let sum = 0;
  for (const [term, weight] of one) sum += weight * (other.get(term) ?? 0);
  return sum;
}
