(* A run with nonzero pivots is an LU factorization, and its residual is the Schur complement. *)
From Maxvol Require Import Base Elimination.

Section Triangular.
Variables (R : realFieldType) (n : nat) (U : 'M[R]_n).

Lemma det_upper : upper_triangular U -> \det U = \prod_i U i i.
Proof.
move=> up; rewrite -det_tr det_trig; first by apply: eq_bigr => i _; rewrite mxE.
by apply/is_trig_mxP => i j ij; rewrite mxE up.
Qed.

Lemma det_unit_upper : unit_upper U -> \det U = 1.
Proof. by case=> /det_upper-> ones; rewrite big1. Qed.

Lemma unit_upper_unitmx : unit_upper U -> U \in unitmx.
Proof. by move/det_unit_upper; rewrite unitmxE => ->; apply: unitr1. Qed.

End Triangular.

Lemma invmx_mul (R : realFieldType) n (A B : 'M[R]_n) :
  A \in unitmx -> B \in unitmx -> invmx (A *m B) = invmx B *m invmx A.
Proof.
move=> Au Bu; have ABu : A *m B \in unitmx by rewrite unitmx_mul Au.
by apply: (can_inj (mulKmx ABu)); rewrite mulmxV // mulmxA mulmxK // mulmxV.
Qed.

Section Run.
Variables (R : realFieldType) (p q : nat) (A : 'M[R]_(p, q)).
Variables (I : nat -> 'I_p) (J : nat -> 'I_q).
Local Notation S := (residual A I J).

Lemma residual_tr m : residual A^T J I m = (S m)^T.
Proof. by elim: m => //= m ->; rewrite eliminate_tr. Qed.

Lemma pivot_tr k : pivot A^T J I k = pivot A I J k.
Proof. by rewrite /pivot residual_tr mxE. Qed.

Lemma unit_L11_tr m : (unit_L11 A I J m)^T = U11 A^T J I m.
Proof. by apply/matrixP => i j; rewrite !mxE pivot_tr residual_tr mxE. Qed.

Lemma residual_row k m l : pivot A I J k != 0 -> (k < m)%N -> S m (I k) l = 0.
Proof.
move=> nz; elim: m l => // m IH l; rewrite ltnS leq_eqVlt => /predU1P[<-|km] /=.
  exact: eliminate_row.
by rewrite mxE !IH // !mul0r subr0.
Qed.

Lemma residual_col k m l : pivot A I J k != 0 -> (k < m)%N -> S m l (J k) = 0.
Proof.
move=> nz; elim: m l => // m IH l; rewrite ltnS leq_eqVlt => /predU1P[<-|km] /=.
  exact: eliminate_col.
by rewrite mxE !IH // mulr0 subr0.
Qed.

Definition L m := \matrix_(i < p, k < m) S k i (J k).
Definition U m := \matrix_(k < m, j < q) (S k (I k) j / pivot A I J k).

Lemma sum_of_crosses m : A = L m *m U m + S m.
Proof.
apply/matrixP => i j; rewrite !mxE; under eq_bigr do rewrite !mxE.
elim: m => [|m IH]; first by rewrite big_ord0 add0r.
by rewrite big_ord_recr /= mxE [LHS]IH /pivot mulrA mulrAC -addrA [X in _ = _ + X]addrC subrK.
Qed.

Variable m : nat.
Hypothesis nonzero : nonzero_pivots A I J m.
Local Notation rows := (take_first m I).
Local Notation cols := (take_first m J).

Lemma pivot_rows : rowsub rows A = L11 A I J m *m U m.
Proof.
apply/matrixP => i j; rewrite mxE {1}(sum_of_crosses m) !mxE residual_row ?nonzero // addr0.
by apply: eq_bigr => k _; rewrite !mxE.
Qed.

Lemma pivot_cols : colsub cols A = L m *m U11 A I J m.
Proof.
apply/matrixP => i j; rewrite mxE {1}(sum_of_crosses m) !mxE residual_col ?nonzero // addr0.
by apply: eq_bigr => k _; rewrite !mxE.
Qed.

Lemma A11_LU : mxsub rows cols A = L11 A I J m *m U11 A I J m.
Proof.
rewrite mxsubcr pivot_rows -mulmx_colsub; congr (_ *m _).
by apply/matrixP => i j; rewrite !mxE.
Qed.

Lemma U11_unit_upper : unit_upper (U11 A I J m).
Proof.
split=> [i j ji|i]; rewrite mxE; last exact/divff/nonzero.
by rewrite residual_col ?mul0r ?nonzero.
Qed.

Lemma det_L11 : \det (L11 A I J m) = \prod_(k < m) pivot A I J k.
Proof.
rewrite det_trig; first by apply: eq_bigr => k _; rewrite mxE.
by apply/is_trig_mxP => i j ij; rewrite mxE residual_row ?nonzero.
Qed.

Lemma det_A11 : \det (mxsub rows cols A) = \prod_(k < m) pivot A I J k.
Proof. by rewrite A11_LU det_mulmx det_L11 (det_unit_upper U11_unit_upper) mulr1. Qed.

Lemma det_A11_neq0 : \det (mxsub rows cols A) != 0.
Proof. by rewrite det_A11; apply/prodf_neq0 => k _; apply: nonzero. Qed.

Lemma A11_unitmx : mxsub rows cols A \in unitmx.
Proof. by rewrite unitmxE unitfE det_A11_neq0. Qed.

Lemma L11_unitmx : L11 A I J m \in unitmx.
Proof. by have := A11_unitmx; rewrite A11_LU unitmx_mul => /andP[]. Qed.

Lemma U11_unitmx : U11 A I J m \in unitmx.
Proof. exact/unit_upper_unitmx/U11_unit_upper. Qed.

Lemma invmx_A11 : invmx (mxsub rows cols A) = invmx (U11 A I J m) *m invmx (L11 A I J m).
Proof. by rewrite A11_LU invmx_mul ?L11_unitmx ?U11_unitmx. Qed.

Lemma invmx_L11 :
  invmx (L11 A I J m) = diag_mx (\row_(k < m) (pivot A I J k)^-1) *m invmx (unit_L11 A I J m).
Proof.
set D := diag_mx _; have LD : unit_L11 A I J m = L11 A I J m *m D.
  by rewrite mul_mx_diag; apply/matrixP => i k; rewrite !mxE.
have Du : D \in unitmx.
  by rewrite unitmxE unitfE det_diag; apply/prodf_neq0 => k _; rewrite mxE invr_eq0 nonzero.
by rewrite LD invmx_mul ?L11_unitmx // mulKVmx.
Qed.

Lemma residualE : S m = A - approximation A I J m.
Proof.
rewrite /approximation /cross invmx_A11 pivot_rows pivot_cols !mulmxA.
rewrite mulmxK ?U11_unitmx // mulmxKV ?L11_unitmx //.
by rewrite {2}(sum_of_crosses m) addrC addKr.
Qed.

End Run.
