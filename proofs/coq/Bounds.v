(* The least pivot is bounded through the inverses of the factors, and the error through it. *)
From Maxvol Require Import Base Norms Elimination Factors Pivoting Triangular Singularity Dominance.

Section Upper.
Variables (R : realFieldType) (p q m : nat) (A : 'M[R]_(p, q)).
Variables (I : nat -> 'I_p) (J : nat -> 'I_q).
Hypothesis run : complete_pivoting A I J m.

Lemma U11_upper : unit_upper (U11 A I J m).
Proof. exact: U11_unit_upper run.1. Qed.

Lemma U11_small i j : `|U11 A I J m i j| <= 1.
Proof.
have [nz top] := pivot_largest run (ltn_ord i).
by rewrite mxE normrM normfV ler_pdivr_mulr ?normr_gt0 // mul1r top.
Qed.

End Upper.

Section LeastPivot.
Variables (R : realFieldType) (p q m : nat) (A : 'M[R]_(p, q)).
Variables (I : nat -> 'I_p) (J : nat -> 'I_q).
Hypothesis run : complete_pivoting A I J m.+1.
Local Notation Uinv := (invmx (U11 A I J m.+1)).
Local Notation Linv := (invmx (L11 A I J m.+1)).
Local Notation unit_Linv := (invmx (unit_L11 A I J m.+1)).
Let run_tr := pivoting_tr run.

Definition small_pivot bound := exists2 k, (k <= m)%N & `|pivot A I J k| <= bound.

Lemma U11_norm2 : norm2_le Uinv (2%:R ^+ m).
Proof. exact: inverse_norm2 (U11_upper run) (U11_small run). Qed.

Lemma U11_norm1 : norm1_le Uinv (2%:R ^+ m).
Proof. exact: inverse_norm1 (U11_upper run) (U11_small run). Qed.

Lemma unit_LinvE : unit_Linv = (invmx (U11 A^T J I m.+1))^T.
Proof. by rewrite -unit_L11_tr trmx_inv trmxK. Qed.

Lemma unit_L11_norm2 : norm2_le unit_Linv (2%:R ^+ m).
Proof. by rewrite unit_LinvE; apply: inverse_tr_norm2 (U11_upper run_tr) (U11_small run_tr). Qed.

Section LowerBound.
Variable mu : R.
Hypotheses (mu0 : 0 < mu) (below : forall k, (k <= m)%N -> mu <= `|pivot A I J k|).

Let scale (k : 'I_m.+1) : `|(\row_(k < m.+1) (pivot A I J k)^-1) 0 k| <= mu^-1.
Proof. by rewrite mxE normfV lef_pinv ?posrE ?(lt_le_trans mu0) ?below ?leq_ord. Qed.

Let inv0 : 0 <= mu^-1. Proof. by rewrite invr_ge0 ltW. Qed.

Lemma L11_norm2 l : norm2_le unit_Linv l -> norm2_le Linv (l / mu).
Proof. by rewrite (invmx_L11 run.1) mulrC; apply/norm2_le_mul/norm2_le_diag. Qed.

Lemma L11_norm_inf1 : norm_inf1_le Linv ((2%:R ^+ m.+1 - 1) / mu).
Proof.
move=> x; rewrite (invmx_L11 run.1) -mulmxA unit_LinvE mulrAC mulrC.
apply: le_trans (ler_wpmul2l inv0 (inverse_tr_norm_inf1 (U11_upper run_tr) (U11_small run_tr) x)).
rewrite mulr_sumr; apply: ler_sum => k _.
by rewrite mul_diag_mx mxE normrM ler_wpmul2r.
Qed.

End LowerBound.

Lemma small_pivotP bound :
  (forall mu, 0 < mu -> (forall k, (k <= m)%N -> mu <= `|pivot A I J k|) -> 1 <= bound / mu) ->
  small_pivot bound.
Proof.
have [k least] := exists_argmax ord0 (fun k : 'I_m.+1 => - `|pivot A I J k|).
have pos : 0 < `|pivot A I J k| by rewrite normr_gt0 run.1.
move/(_ _ pos); rewrite ler_pdivl_mulr // mul1r => small; exists k; first exact: leq_ord.
by apply: small => l lm; rewrite -ler_opp2; apply: (least (@Ordinal m.+1 l lm)).
Qed.

Lemma pivot_sigma l u c :
  norm2_le unit_Linv l -> norm2_le Uinv u -> next_sigma_le A m c -> small_pivot (l * u * c).
Proof.
move=> Ll Uu sigma; apply: small_pivotP => mu mu0 below.
have := norm2_le_mul Uu (L11_norm2 mu0 below Ll); rewrite -(invmx_A11 run.1).
move/(sigma_times_inverse (A11_unitmx run.1) sigma).
by rewrite mulrA mulrAC (mulrC u).
Qed.

Lemma pivot_sigma_general c : next_sigma_le A m c -> small_pivot (4%:R ^+ m * c).
Proof. by move/(pivot_sigma unit_L11_norm2 U11_norm2); rewrite -exprMn -natrM. Qed.

Lemma pivot_gamma c : gamma_le A m c -> small_pivot (2%:R ^+ (2 * m + 1) * c).
Proof.
move=> gamma; apply: small_pivotP => mu mu0 below; rewrite mulrAC.
apply: (gamma_times_inverse (A11_unitmx run.1) gamma) => [x|]; last first.
  by rewrite divr_ge0 ?exprn_ge0 ?ler0n ?ltW.
rewrite (invmx_A11 run.1) -mulmxA (le_trans (U11_norm1 _)) //.
rewrite addn1 mul2n -addnn -addnS exprD -2!mulrA ler_wpmul2l ?exprn_ge0 ?ler0n //.
rewrite (le_trans (L11_norm_inf1 mu0 below x)) // mulrA ler_wpmul2r ?max_norm_ge0 //.
by rewrite ler_pmul2r ?invr_gt0 // ger_addl lerN10.
Qed.

End LeastPivot.

Section Dominant.
Variables (R : realFieldType) (n m : nat) (A : 'M[R]_n) (I J : nat -> 'I_n).
Hypothesis run : complete_pivoting A I J m.

Lemma dd_U11_inverse : dd A -> max_norm (invmx (U11 A I J m)) <= 1.
Proof. by move=> dom; apply: dd_inverse_max_norm (U11_upper run) (dd_U11 dom run). Qed.

Lemma dd_unit_L11_inverse : dd A^T -> max_norm (invmx (unit_L11 A I J m)) <= 1.
Proof.
move=> dom; have run_tr := pivoting_tr run; rewrite -max_norm_tr trmx_inv unit_L11_tr.
exact: dd_inverse_max_norm (U11_upper run_tr) (dd_U11 dom run_tr).
Qed.

End Dominant.

(* Unless the error is zero it is the next pivot, which growth ties to the least one. *)
Lemma error_le (R : realFieldType) p q (A : 'M[R]_(p, q)) I J m rho bound :
  complete_pivoting A I J m -> growth_le A I J m rho -> 0 <= bound ->
  (forall I' J', complete_pivoting A I' J' m.+1 -> small_pivot m A I' J' bound) ->
  error A I J m <= rho * bound.
Proof.
move=> run [/(le_trans ler01) rho0 growth] bound0 small; rewrite errorE //.
have [->|/(pivoting_extend run)[I' [J' [run' same]]]] := eqVneq (max_norm (residual A I J m)) 0.
  exact: mulr_ge0.
have [k km] := small _ _ run'; rewrite run'.2 // same // => /(ler_wpmul2l rho0).
exact/le_trans/growth.
Qed.
