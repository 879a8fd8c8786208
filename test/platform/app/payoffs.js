export const FEE = 0.25;
export const TIERS = [0.5, 1.5, 4];

export function callPayoff(price, strike) {
  return price > strike ? price - strike : 0;
}

export function afterFees(amount) {
  let net = amount;
  for (const tier of TIERS) if (amount > tier) net -= FEE;
  return net;
}
afterFees.uses = () => [TIERS, FEE];
