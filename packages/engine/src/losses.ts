import type { Boundary } from '@shadowbox/model';

/** How far from the middle of the cell, in cell lengths, a particle can be and not be lost. Images are 32-bit counts. */
export const REACH: Record<Boundary, number> = { fixed: 0.5 + 1e-14, periodic: 1e9 - 1, open: Infinity };

export function wouldBeLost(id: number, boundary: Boundary): string {
  return boundary === 'fixed'
    ? `Particle ${id} would lie outside a fixed boundary. Enlarge the cell, make the boundary periodic or open, or have lost particles removed.`
    : `Particle ${id} would lie more than a billion cell lengths away. Check its position.`;
}
