"""What a notebook talks to, inside its kernel: figures, tables, scenes and the ledger."""
