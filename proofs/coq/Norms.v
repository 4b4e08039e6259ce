(* Bounds on matrix norms, and how they pass to products and submatrices. *)
From Maxvol Require Import Base.

Section Norms.
Variable R : realFieldType.
Implicit Types (c d : R) (p q r : nat).

Lemma max_norm_le p q (A : 'M[R]_(p, q)) c :
  0 <= c -> (forall i j, `|A i j| <= c) -> max_norm A <= c.
Proof. by move=> c0 Ac; rewrite /max_norm; elim/big_ind: _ => // x y; rewrite le_maxl => ->. Qed.

Lemma max_norm_ge0 p q (A : 'M[R]_(p, q)) : 0 <= max_norm A.
Proof. by apply: (big_ind (>= 0)) => // x y; rewrite le_maxr => ->. Qed.

Lemma le_max_norm p q (A : 'M[R]_(p, q)) i j : `|A i j| <= max_norm A.
Proof.
rewrite /max_norm; elim: (index_enum _) (mem_index_enum (i, j)) => // kl s IH.
by rewrite inE big_cons le_maxr => /predU1P[<-|/IH->]; rewrite ?lexx ?orbT.
Qed.

Lemma max_normE p q (A : 'M[R]_(p, q)) i j :
  (forall k l, `|A k l| <= `|A i j|) -> `|A i j| = max_norm A.
Proof. by move=> top; apply/le_anti; rewrite le_max_norm max_norm_le. Qed.

Lemma max_norm_attained p q (A : 'M[R]_(p, q)) (i0 : 'I_p) (j0 : 'I_q) :
  exists i j, `|A i j| = max_norm A.
Proof.
have [[i j] top] := exists_argmax (i0, j0) (fun ij => `|A ij.1 ij.2|).
by exists i, j; apply: max_normE => k l; apply: (top (k, l)).
Qed.

Lemma max_norm_tr p q (A : 'M[R]_(p, q)) : max_norm A^T = max_norm A.
Proof.
apply/le_anti; rewrite !max_norm_le ?max_norm_ge0 // => i j; last by rewrite mxE le_max_norm.
by have := le_max_norm A^T j i; rewrite mxE.
Qed.

Lemma sum_squares_col p (x : 'cV[R]_p) : sum_squares x = \sum_i x i 0 ^+ 2.
Proof. by apply: eq_bigr => i _; rewrite big_ord1. Qed.

Lemma sum_squares_ge0 p q (A : 'M[R]_(p, q)) : 0 <= sum_squares A.
Proof. by do 2!apply: sumr_ge0 => ? _; apply: sqr_ge0. Qed.

Lemma le_sum_squares p (x : 'cV[R]_p) i : x i 0 ^+ 2 <= sum_squares x.
Proof. by rewrite sum_squares_col; apply: (ler_sum_term (fun i => sqr_ge0 (x i 0))). Qed.

Lemma sum_squares_gt0 p (x : 'cV[R]_p) : x != 0 -> 0 < sum_squares x.
Proof.
case/matrix0Pn => i [j]; rewrite ord1 => xi; apply: lt_le_trans (le_sum_squares x i).
by rewrite exprn_even_gt0.
Qed.

Lemma sum_abs_ge0 p (x : 'cV[R]_p) : 0 <= sum_abs x.
Proof. exact: sumr_ge0. Qed.

Lemma sum_abs_gt0 p (x : 'cV[R]_p) : x != 0 -> 0 < sum_abs x.
Proof.
case/matrix0Pn => i [j]; rewrite ord1 -normr_gt0 => /lt_le_trans; apply.
exact: (ler_sum_term (fun i => normr_ge0 (x i 0))).
Qed.

Lemma sigma_ge0 p q (A : 'M[R]_(p, q)) m c : next_sigma_le A m c -> 0 <= c.
Proof. by case=> B _ []. Qed.

Lemma norm2_le_mul p q r (A : 'M[R]_(p, q)) (B : 'M_(q, r)) c d :
  norm2_le A c -> norm2_le B d -> norm2_le (A *m B) (c * d).
Proof.
move=> [c0 Ac] [d0 Bd]; split=> [|x]; first exact: mulr_ge0.
by rewrite -mulmxA (le_trans (Ac _)) // exprMn -(mulrA (c ^+ 2)) ler_wpmul2l ?sqr_ge0.
Qed.

Lemma frobenius_bound p q (A : 'M[R]_(p, q)) (x : 'cV_q) :
  sum_squares (A *m x) <= sum_squares A * sum_squares x.
Proof.
rewrite !sum_squares_col mulr_suml; apply: ler_sum => i _; rewrite mxE.
have := cauchy_schwarz (A i) (x^~ 0) (fun=> ler01).
by rewrite -!mulr_sumr !mul1r.
Qed.

(* Schur's test: row and column sums bound the spectral norm. *)
Lemma schur_test p q (A : 'M[R]_(p, q)) c : 0 <= c ->
  (forall i, \sum_j `|A i j| <= c) -> (forall j, \sum_i `|A i j| <= c) -> norm2_le A c.
Proof.
move=> c0 rows cols; split=> // x; rewrite !sum_squares_col.
have entry i : (A *m x) i 0 ^+ 2 <= c * \sum_j `|A i j| * x j 0 ^+ 2.
  have := cauchy_schwarz (fun j => Num.sg (A i j)) (x^~ 0) (fun j => normr_ge0 (A i j)).
  under eq_bigr do rewrite mulrA [`|_| * _]mulrC -numEsg.
  rewrite mxE => /le_trans; apply; apply: ler_wpmul2r.
    by apply: sumr_ge0 => j _; rewrite mulr_ge0 ?sqr_ge0.
  apply: le_trans (rows i); apply: ler_sum => j _.
  by rewrite ler_pimulr // sqr_sg lern1 leq_b1.
apply: le_trans (ler_sum _ (fun i _ => entry i)) _.
rewrite -mulr_sumr expr2 -mulrA ler_wpmul2l // exchange_big mulr_sumr.
by apply: ler_sum => j _; rewrite -mulr_suml ler_wpmul2r ?sqr_ge0.
Qed.

Lemma norm2_le_max_norm p q (A : 'M[R]_(p, q)) c d :
  0 <= d -> (p * q)%:R <= d ^+ 2 -> max_norm A <= c -> norm2_le A (d * c).
Proof.
move=> d0 size Ac; have c0 := le_trans (max_norm_ge0 A) Ac; split=> [|x]; first exact: mulr_ge0.
rewrite (le_trans (frobenius_bound _ _)) // ler_wpmul2r ?sum_squares_ge0 // exprMn.
apply: le_trans (ler_wpmul2r (sqr_ge0 c) size); rewrite natrM -mulrA.
apply: ler_sum_const => i; apply: ler_sum_const => j.
by rewrite -sqr_norm ler_sqr ?nnegrE // (le_trans (le_max_norm _ _ _)).
Qed.

Lemma norm2_le_entries n (A : 'M[R]_n) c : max_norm A <= c -> norm2_le A (n%:R * c).
Proof. by apply: norm2_le_max_norm; rewrite ?ler0n ?natrM. Qed.

Lemma max_norm_le_norm2 p q (A : 'M[R]_(p, q)) c : norm2_le A c -> max_norm A <= c.
Proof.
move=> [c0 Ac]; apply: max_norm_le => // i j; apply: ler_of_sqr => //.
have := le_trans (le_sum_squares _ i) (Ac (delta_mx j 0)).
rewrite -colE mxE sum_squares_col (@sum_single _ _ _ j) => [|k /negPf kj].
  by rewrite mxE !eqxx expr1n mulr1.
by rewrite mxE kj expr0n.
Qed.

Lemma norm2_le_diag n (d : 'rV[R]_n) c :
  0 <= c -> (forall i, `|d 0 i| <= c) -> norm2_le (diag_mx d) c.
Proof.
move=> c0 dc; split=> // x; rewrite !sum_squares_col mulr_sumr; apply: ler_sum => i _.
by rewrite mul_diag_mx mxE exprMn ler_wpmul2r ?sqr_ge0 // -sqr_norm ler_sqr ?nnegrE.
Qed.

Lemma norm2_le_sub p q r s (A : 'M[R]_(p, q)) (I : 'I_r -> 'I_p) (J : 'I_s -> 'I_q) c :
  injective I -> injective J -> norm2_le A c -> norm2_le (mxsub I J A) c.
Proof.
move=> I_inj J_inj [c0 Ac]; split=> // x; pose S : 'M[R]_(q, s) := colsub J 1%:M.
have gram n (y : 'cV[R]_n) : sum_squares y = (y^T *m y) 0 0.
  by rewrite sum_squares_col mxE; apply: eq_bigr => i _; rewrite mxE.
have StS : S^T *m S = 1%:M.
  rewrite trmx_mxsub trmx1 -mxsub_mul mulmx1.
  by apply/matrixP => a b; rewrite !mxE inj_eq.
have -> : sum_squares x = sum_squares (S *m x).
  by rewrite !gram trmx_mul mulmxA -(mulmxA x^T) StS mulmx1.
apply: le_trans (Ac _); rewrite mulmxA mulmx_colsub mulmx1 mxsubrc mul_rowsub_mx.
rewrite !sum_squares_col; under eq_bigr do rewrite mxE.
exact: (ler_sum_inj I_inj (fun i => sqr_ge0 ((colsub J A *m x) i 0))).
Qed.

Lemma norm1_le_cols p q (A : 'M[R]_(p, q)) c : (forall j, \sum_i `|A i j| <= c) -> norm1_le A c.
Proof.
move=> cols x; apply: (@le_trans _ _ (\sum_i \sum_j `|A i j * x j 0|)).
  by apply: ler_sum => i _; rewrite mxE ler_norm_sum.
rewrite exchange_big mulr_sumr; apply: ler_sum => j _ /=.
by under eq_bigr do rewrite normrM; rewrite -mulr_suml ler_wpmul2r.
Qed.

Lemma max_norm_mul p q (A : 'M[R]_(p, q)) x : max_norm (A *m x) <= max_norm A * sum_abs x.
Proof.
apply: max_norm_le => [|i j]; first by rewrite mulr_ge0 ?max_norm_ge0 ?sum_abs_ge0.
rewrite ord1 mxE mulr_sumr (le_trans (ler_norm_sum _ _ _)) //; apply: ler_sum => k _.
by rewrite normrM ler_wpmul2r ?le_max_norm.
Qed.

End Norms.
