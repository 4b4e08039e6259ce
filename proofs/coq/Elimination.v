(* One step of elimination, and what it does to minors. *)
From Maxvol Require Import Base.

Section Elimination.
Variables (R : realFieldType) (p q : nat).
Implicit Type A : 'M[R]_(p, q).

Lemma eliminate_row A i j l : A i j != 0 -> eliminate A i j i l = 0.
Proof. by move=> nz; rewrite mxE divff // mul1r subrr. Qed.

Lemma eliminate_col A i j k : A i j != 0 -> eliminate A i j k j = 0.
Proof. by move=> nz; rewrite mxE divfK // subrr. Qed.

(* Division by zero gives zero, so a step on a zero pivot does nothing. *)
Lemma eliminate_zero A i j : A i j = 0 -> eliminate A i j = A.
Proof. by move=> z; apply/matrixP => k l; rewrite mxE z invr0 mulr0 mul0r subr0. Qed.

Lemma eliminate_tr A i j : (eliminate A i j)^T = eliminate A^T j i.
Proof. by apply/matrixP => k l; rewrite !mxE; congr (_ - _); rewrite mulrC mulrA mulrAC. Qed.

Lemma det_zero_row n (M : 'M[R]_n) i : (forall j, M i j = 0) -> \det M = 0.
Proof. by move=> z; rewrite (expand_det_row _ i) big1 // => j _; rewrite z mul0r. Qed.

Lemma det_zero_col n (M : 'M[R]_n) j : (forall i, M i j = 0) -> \det M = 0.
Proof. by move=> z; rewrite -det_tr (@det_zero_row _ _ j) // => i; rewrite mxE. Qed.

Lemma minor_rows_injective k A (I : 'I_k -> 'I_p) J : \det (mxsub I J A) != 0 -> injective I.
Proof.
move=> nz a b same; apply: contraNeq nz => ab; apply/eqP/(determinant_alternate ab) => c.
by rewrite !mxE same.
Qed.

Lemma minor_cols_injective k A (I : 'I_k -> 'I_p) J : \det (mxsub I J A) != 0 -> injective J.
Proof.
rewrite -det_tr => nz a b same; apply: contraNeq nz => ab.
by apply/eqP/(determinant_alternate ab) => c; rewrite !mxE same.
Qed.

(* Subtract multiples of row a from the others, then expand along row a. *)
Lemma expand_minor k A (I : 'I_k.+1 -> 'I_p) J a j :
  \det (mxsub I J A) = \sum_b A (I a) (J b) *
    ((-1) ^+ (a + b) * \det (mxsub (I \o lift a) (J \o lift b) (eliminate A (I a) j))).
Proof.
pose u := \col_c (if c == a then 0 else A (I c) j / A (I a) j).
pose E := 1%:M - u *m delta_mx 0 a.
have EE c b : E c b = (c == b)%:R - u c 0 * (b == a)%:R by rewrite !mxE big_ord1 !mxE.
have detE : \det E = 1.
  rewrite (expand_det_row _ a) (@sum_single _ _ _ a) => [|b /negPf ba].
    rewrite EE mxE eqxx mul0r subr0 mul1r /cofactor addnn -signr_odd odd_double mul1r.
    rewrite -[RHS](det1 _ k); congr (\det _); apply/matrixP => c b; rewrite 2!mxE EE.
    by rewrite (inj_eq lift_inj) lift_eqF mulr0 subr0 mxE.
  by rewrite EE eq_sym ba mulr0 subr0 mul0r.
rewrite -[LHS]mul1r -[X in X * _]detE -det_mulmx mulmxBl mul1mx -mulmxA -rowE (expand_det_row _ a).
apply: eq_bigr => b _; congr (_ * _).
  by rewrite !mxE big_ord1 !mxE eqxx mul0r subr0.
rewrite /cofactor; congr (_ * \det _).
by apply/matrixP => c d; rewrite !mxE big_ord1 !mxE lift_eqF.
Qed.

Lemma pivot_minor k A (I : 'I_k.+1 -> 'I_p) J a b : A (I a) (J b) != 0 ->
  \det (mxsub I J A) = A (I a) (J b) *
    ((-1) ^+ (a + b) * \det (mxsub (I \o lift a) (J \o lift b) (eliminate A (I a) (J b)))).
Proof.
move=> nz; rewrite (expand_minor _ _ _ a (J b)) (@sum_single _ _ _ b) // => c /unlift_some[d bE _].
by rewrite (@det_zero_col _ _ d) ?mulr0 // => e; rewrite mxE /= -bE eliminate_col.
Qed.

Lemma pivot_volume k A (I : 'I_k.+1 -> 'I_p) J a b : A (I a) (J b) != 0 ->
  volume A I J = `|A (I a) (J b)| * volume (eliminate A (I a) (J b)) (I \o lift a) (J \o lift b).
Proof. by move=> nz; rewrite /volume (pivot_minor nz) normrM normrMsign. Qed.

Lemma border0 n k i (I : 'I_k -> 'I_n) : border i I 0 = i.
Proof. by rewrite /border unlift_none. Qed.

Lemma borderS n k i (I : 'I_k -> 'I_n) a : border i I (lift 0 a) = I a.
Proof. by rewrite /border liftK. Qed.

Lemma bordered_volume k A (I : 'I_k -> 'I_p) J i j : mxsub I J A \in unitmx ->
  volume A (border i I) (border j J) = `|(A - cross A I J) i j| * volume A I J.
Proof.
set P := mxsub I J A => Pu; pose r := row i (colsub J A); pose c := col j (rowsub I A).
rewrite /volume -normrM; congr `|_|.
have -> : mxsub (border i I) (border j J) A = block_mx (A i j)%:M r c P :> 'M_(1 + k).
  rewrite -[LHS](@submxK _ 1 k 1 k); congr block_mx; apply/matrixP => a b;
  by rewrite !mxE ?ord1 ?lshift0 ?rshift1 ?border0 ?borderS.
have -> : block_mx (A i j)%:M r c P =
    block_mx ((A i j)%:M - r *m invmx P *m c) (r *m invmx P) 0 1%:M *m block_mx 1%:M 0 c P.
  by rewrite mulmx_block !mulmx1 !mul1mx !mulmx0 !add0r subrK mulmxKV.
rewrite (@det_mulmx _ (1 + k)) det_ublock det_lblock !det1 mulr1 mul1r det_mx11; congr (_ * _).
by rewrite -row_mul !mxE; congr (_ - _); apply: eq_bigr => a _; rewrite !mxE.
Qed.

End Elimination.
