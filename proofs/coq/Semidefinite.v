(* Elimination keeps semidefiniteness and does not grow entries, whatever the tie-break. *)
From Maxvol Require Import Base Norms Elimination Factors Pivoting.

Section Semidefinite.
Variables (R : realFieldType) (n : nat).
Implicit Types (A B : 'M[R]_n) (x : 'cV[R]_n) (i j : 'I_n).

Definition form A x := (x^T *m A *m x) 0 0.

Lemma symmetricE A i j : A^T = A -> A i j = A j i.
Proof. by move=> sym; rewrite -{1}sym mxE. Qed.

Lemma formB A B x : form (A - B) x = form A x - form B x.
Proof. by rewrite /form mulmxBr mulmxBl mxE [X in _ + X]mxE. Qed.

Lemma form_delta A i : form A (delta_mx i 0) = A i i.
Proof. by rewrite /form trmx_delta -rowE -colE !mxE. Qed.

Lemma form_shift A x i t : A^T = A ->
  form A (x + t *: delta_mx i 0) = form A x + 2%:R * t * (A *m x) i 0 + t ^+ 2 * A i i.
Proof.
move=> sym; have xA : x^T *m A = (A *m x)^T by rewrite trmx_mul sym.
rewrite /form [_^T]linearD /= [(_ *: _)^T]linearZ /= trmx_delta.
rewrite !mulmxDl !mulmxDr -!scalemxAl -!scalemxAr.
rewrite -!colE -!rowE -row_mul {2}xA; move: (x^T *m A *m x) (A *m x) => a b.
by rewrite !mxE; name_atoms; ring.
Qed.

Lemma form_eliminate A x i : A^T = A ->
  form (eliminate A i i) x = form A x - (A *m x) i 0 ^+ 2 / A i i.
Proof.
move=> sym; have -> : eliminate A i i = A - (A i i)^-1 *: ((row i A)^T *m row i A).
  apply/matrixP => k l; rewrite !mxE big_ord1 !mxE (symmetricE k i sym).
  by rewrite mulrCA mulrA.
rewrite formB; congr (_ - _); rewrite /form -scalemxAr -scalemxAl mulmxA -trmx_mul -mulmxA.
by rewrite -row_mul; move: (A *m x) => y; rewrite !mxE big_ord1 !mxE mulrC.
Qed.

(* The form of the Schur complement is the least value of the form of A along coordinate i. *)
Lemma form_eliminate_attained A x i : A^T = A ->
  exists t, form (eliminate A i i) x = form A (x + t *: delta_mx i 0).
Proof.
move=> sym; exists (- (A *m x) i 0 / A i i); rewrite form_shift // form_eliminate //.
by have [->|nz] := eqVneq (A i i) 0; [rewrite invr0; ring | field].
Qed.

Lemma form_eliminate_least A x i t : A^T = A -> 0 < A i i ->
  form (eliminate A i i) x <= form A (x + t *: delta_mx i 0).
Proof.
move=> sym pos; rewrite form_shift // form_eliminate //.
apply: ler_gap (mulr_ge0 (ltW pos) (sqr_ge0 (t + (A *m x) i 0 / A i i))) _.
by field; rewrite gt_eqF.
Qed.

Lemma spsd_diagonal A i : spsd A -> 0 <= A i i.
Proof. by case=> _ psd; rewrite -form_delta; apply: psd. Qed.

Lemma spsd_eliminate A i : spsd A -> spsd (eliminate A i i).
Proof.
case=> sym psd; split=> [|x]; first by rewrite eliminate_tr sym.
by rewrite -/(form _ _); have [t ->] := form_eliminate_attained x i sym; apply: psd.
Qed.

Lemma spsd_residual A I m : spsd A -> spsd (residual A I I m).
Proof. by move=> psd; elim: m => //= m; apply: spsd_eliminate. Qed.

Lemma spsd_null A x i : spsd A -> form A x = 0 -> (A *m x) i 0 = 0.
Proof.
move=> psd null; apply/eqP; rewrite -sqrf_eq0 eq_le sqr_ge0 andbT.
have d0 := spsd_diagonal i psd; have [sym /(_ (_ + _ *: delta_mx i 0)) along] := psd.
have pos : 0 < A i i + 1 by rewrite ltr_paddl ?ltr01.
have := along x (- (A *m x) i 0 / (A i i + 1)); rewrite -/(form _ _) form_shift // null.
move/(mulr_ge0 (sqr_ge0 (A i i + 1))) => bound.
rewrite -(pmulr_rle0 _ (addr_gt0 pos ltr01)); apply: ler_gap bound _.
by field; rewrite gt_eqF.
Qed.

Lemma spsd_zero_col A i j : spsd A -> A j j = 0 -> A i j = 0.
Proof. by rewrite -form_delta => psd /(spsd_null i psd); rewrite -colE mxE. Qed.

Lemma spsd_entry A i j : spsd A -> A i j ^+ 2 <= A i i * A j j.
Proof.
move=> psd; have [z|nz] := eqVneq (A j j) 0; first by rewrite spsd_zero_col // z expr0n mulr0.
have := mulr_ge0 (spsd_diagonal i (spsd_eliminate j psd)) (spsd_diagonal j psd).
by rewrite mxE (symmetricE j i psd.1) => /ler_gap; apply; field.
Qed.

Lemma spsd_max_norm A c : spsd A -> 0 <= c -> (forall i, A i i <= c) -> max_norm A <= c.
Proof.
move=> psd c0 diag; apply: max_norm_le => // i j; apply: ler_of_sqr => //.
by rewrite (le_trans (spsd_entry i j psd)) // ler_pmul ?spsd_diagonal.
Qed.

(* A largest entry off the diagonal gives the same step as the diagonal entry of its row. *)
Lemma spsd_tie A i j : spsd A -> largest A i j -> eliminate A i j = eliminate A i i.
Proof.
move=> psd [nz top]; have nz_i : A i i != 0.
  by apply: contra_neq nz => /(spsd_zero_col j psd); rewrite (symmetricE j i psd.1).
have square : A i j ^+ 2 = A i i * A j j.
  apply/le_anti; rewrite spsd_entry // -sqr_norm ler_pmul ?spsd_diagonal //;
  exact: le_trans (ler_norm _) (top _ _).
have corner : eliminate A i i j j = 0.
  by rewrite mxE (symmetricE j i psd.1) mulrAC -expr2 square; field.
apply/matrixP => k l; have /eqP := spsd_zero_col k (spsd_eliminate i psd) corner.
by rewrite !mxE subr_eq0 => /eqP->; rewrite mulfK.
Qed.

Lemma form_eliminate_le A x i : spsd A -> form (eliminate A i i) x <= form A x.
Proof.
move=> psd; rewrite form_eliminate ?psd.1 // ger_addl oppr_le0.
by rewrite divr_ge0 ?sqr_ge0 ?spsd_diagonal.
Qed.

Lemma spsd_run A I J m : spsd A -> complete_pivoting A I J m ->
  spsd (residual A I J m) /\ forall x, form (residual A I J m) x <= form A x.
Proof.
move=> psd run; pose P B := spsd B /\ forall x, form B x <= form A x.
apply: (@pivoting_invariant _ _ _ P _ _ _ _ _ _ run) => // B i j top [psdB below].
rewrite spsd_tie //; split=> [|x]; first exact: spsd_eliminate.
exact: le_trans (form_eliminate_le x i psdB) (below x).
Qed.

Lemma spsd_approximation A I J m :
  spsd A -> complete_pivoting A I J m -> spsd (approximation A I J m).
Proof.
move=> psd run; have [[sym _] below] := spsd_run psd run.
have -> : approximation A I J m = A - residual A I J m by rewrite (residualE run.1) subKr.
by split=> [|x]; [rewrite linearB /= sym psd.1 | rewrite -/(form _ _) formB subr_ge0].
Qed.

Lemma spsd_growth_le A I J m : spsd A -> complete_pivoting A I J m -> growth_le A I J m 1.
Proof.
move=> psd run; split=> // k km; have [psd_k _] := spsd_run psd (pivoting_prefix run km).
rewrite mul1r -(subnKC km) -residual_shift in run *.
have [psd_m below] := spsd_run psd_k (pivoting_shift run).
apply: spsd_max_norm (max_norm_ge0 _) _ => // i; rewrite -form_delta (le_trans (below _)) //.
by rewrite form_delta (le_trans (ler_norm _)) ?le_max_norm.
Qed.

End Semidefinite.
