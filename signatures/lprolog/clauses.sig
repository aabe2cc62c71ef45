sig clauses.
accum_sig valid.

type ==>>      o -> o -> o.
type <<==      o -> o -> o.
infixr ==>> 4.
infixl <<== 0.

type cl        o -> o.
type backchain o -> o -> o.
