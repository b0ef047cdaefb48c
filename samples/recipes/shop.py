"""shop.tar.gz: a tiny TypeScript and Python tree with resolved, ambiguous and unresolved calls."""

import gzip
import io
import tarfile
from textwrap import dedent

FILES = {
    "web/cart.ts": """
        import { formatPrice } from "./money";

        export interface Line {
          tea: string;
          cents: number;
          count: number;
        }

        export class Cart {
          private lines: Line[] = [];

          add(line: Line): void {
            this.lines.push(line);
          }

          total(): number {
            return this.lines.reduce((sum, line) => sum + line.cents * line.count, 0);
          }

          label(): string {
            return formatPrice(this.total());
          }
        }
        """,
    "web/checkout.ts": """
        import { track } from "analytics";
        import { Cart } from "./cart";
        import { CardPayment, InvoicePayment } from "./payments";

        export function checkout(cart: Cart, payment: CardPayment | InvoicePayment): string {
          // Either class's charge may run here, so the call is ambiguous.
          const receipt = payment.charge(cart.total());
          // This function lives outside the tree, so the call is unresolved.
          track("checkout", cart.label());
          return receipt;
        }
        """,
    "web/money.ts": """
        export function formatPrice(cents: number): string {
          return `€${(cents / 100).toFixed(2)}`;
        }
        """,
    "web/payments.ts": """
        import { formatPrice } from "./money";

        export class CardPayment {
          charge(cents: number): string {
            return `Charged ${formatPrice(cents)} to your card`;
          }
        }

        export class InvoicePayment {
          charge(cents: number): string {
            return `Please pay ${formatPrice(cents)} within 30 days`;
          }
        }
        """,
    "warehouse/__init__.py": '''
        """Stock and shipping."""
        ''',
    "warehouse/orders.py": """
        import logging

        from .stock import ChilledStock, Stock


        def ship(stock: Stock, tea: str, kilos: int) -> None:
            stock.take(tea, kilos)
            logging.info("shipped %d kg of %s", kilos, tea)


        def ship_matcha(kilos: int) -> None:
            ship(ChilledStock({"Matcha": 20}), "Matcha", kilos)
        """,
    "warehouse/stock.py": """
        class Stock:
            def __init__(self, kilos: dict[str, int]) -> None:
                self.kilos = kilos

            def has(self, tea: str, kilos: int) -> bool:
                return self.kilos.get(tea, 0) >= kilos

            def take(self, tea: str, kilos: int) -> None:
                if not self.has(tea, kilos):
                    raise ValueError(f"not enough {tea}")
                self.kilos[tea] -= kilos


        class ChilledStock(Stock):
            degrees = 4
        """,
}


def build() -> bytes:
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w", format=tarfile.USTAR_FORMAT) as archive:
        for name, source in FILES.items():
            content = dedent(source).lstrip().encode()
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return gzip.compress(buffer.getvalue(), mtime=0)
