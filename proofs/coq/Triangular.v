(* Bounds on the inverse of a unit upper triangular matrix. *)
From mathcomp Require Import zify.
From Maxvol Require Import Base Norms Factors.

Section Substitution.
Variable R : realFieldType.

Lemma forward_growth n (y b : 'I_n -> R) :
  (forall k, y k <= b k + \sum_(j : 'I_n | (j < k)%N) y j) ->
  \sum_k y k <= \sum_(k < n) 2%:R ^+ (n - k.+1) * b k.
Proof.
elim: n y b => [|n IH] y b step; first by rewrite !big_ord0.
pose w := widen_ord (leqnSn n).
have earlier (k : 'I_n.+1) : \sum_(j : 'I_n.+1 | (j < k)%N) y j = \sum_(j < n | (j < k)%N) y (w j).
  by rewrite big_mkcond big_ord_recr /= ltnNge leq_ord addr0 -big_mkcond.
have head : \sum_k y (w k) <= \sum_(k < n) 2%:R ^+ (n - k.+1) * b (w k).
  by apply: IH => k; rewrite -(earlier (w k)).
have := step ord_max; rewrite earlier (eq_bigl xpredT _ (@ltn_ord n)) => tail.
rewrite !big_ord_recr /= subnn mul1r -/w.
under [X in _ <= X + _]eq_bigr => k _ do rewrite subSn // exprS -mulrA.
rewrite -mulr_sumr mulr_natl mulr2n addrAC -addrA ler_add //.
by rewrite (le_trans tail) // ler_add2l.
Qed.

Lemma backward_growth n (y b : 'I_n -> R) :
  (forall k, y k <= b k + \sum_(j : 'I_n | (k < j)%N) y j) ->
  \sum_k y k <= \sum_(k < n) 2%:R ^+ k * b k.
Proof.
move=> step; rewrite (reindex_inj rev_ord_inj) [X in _ <= X](reindex_inj rev_ord_inj) /=.
apply: forward_growth => k; apply: le_trans (step _) _.
rewrite ler_add2l (reindex_inj rev_ord_inj) /= (eq_bigl (fun j : 'I_n => (j < k)%N)) // => j.
by have := ltn_ord j; have := ltn_ord k; lia.
Qed.

(* One equation of a unit triangular system, where P selects the unknowns already found. *)
Lemma substitution n (t y : 'I_n -> R) k (P : pred 'I_n) :
  t k = 1 -> (forall j, `|t j| <= 1) -> (forall j, j != k -> ~~ P j -> t j = 0) ->
  `|y k| <= `|\sum_j t j * y j| + \sum_(j | P j) `|y j|.
Proof.
move=> one small zero; rewrite (bigD1 k) //= one mul1r.
rewrite -{1}(addrK (\sum_(j | j != k) t j * y j) (y k)).
rewrite (le_trans (ler_norm_sub _ _)) // ler_add2l (le_trans (ler_norm_sum _ _ _)) //.
rewrite big_mkcond [X in _ <= X]big_mkcond; apply: ler_sum => j _; rewrite normrM.
by case: ifPn => jk; case: ifPn => Pj //; [rewrite ler_pimull | rewrite zero // normr0 mul0r].
Qed.

Lemma sum_indicator n (w : 'I_n -> R) j : \sum_k w k * `|(k == j)%:R| = w j.
Proof.
by rewrite (@sum_single _ _ _ j) => [|k /negPf->]; rewrite ?eqxx ?normr1 ?mulr1 ?normr0 ?mulr0.
Qed.

End Substitution.

Section Bounded.
Variables (R : realFieldType) (m : nat) (U : 'M[R]_m.+1).
Hypotheses (upper : unit_upper U) (small : forall i j, `|U i j| <= 1).
Let Uu := unit_upper_unitmx upper.

Lemma inverse_col_sum j : \sum_i `|invmx U i j| <= 2%:R ^+ j.
Proof.
rewrite -(sum_indicator (fun k : 'I_m.+1 => 2%:R ^+ k)); apply: backward_growth => k.
have /matrixP/(_ k j) := mulmxV Uu; rewrite !mxE => <-.
apply: (substitution (invmx U ^~ j) (upper.2 k)) => // l lk kl; apply: upper.1.
by rewrite ltn_neqAle lk leqNgt.
Qed.

Lemma inverse_row_sum i : \sum_j `|invmx U i j| <= 2%:R ^+ (m - i).
Proof.
rewrite -(sum_indicator (fun k : 'I_m.+1 => 2%:R ^+ (m - k))); apply: forward_growth => k.
have /matrixP/(_ i k) := mulVmx Uu; rewrite !mxE eq_sym => <-.
under [X in `|X| + _]eq_bigr do rewrite mulrC.
apply: (@substitution _ _ (U^~ k) (invmx U i) _ _ (upper.2 k)) => // l lk kl; apply: upper.1.
by rewrite ltn_neqAle eq_sym lk leqNgt.
Qed.

Let cols j : \sum_i `|invmx U i j| <= 2%:R ^+ m.
Proof. by rewrite (le_trans (inverse_col_sum j)) // ler_weexpn2l ?ler1n ?leq_ord. Qed.

Let rows i : \sum_j `|invmx U i j| <= 2%:R ^+ m.
Proof. by rewrite (le_trans (inverse_row_sum i)) // ler_weexpn2l ?ler1n ?leq_subr. Qed.

Lemma inverse_norm1 : norm1_le (invmx U) (2%:R ^+ m).
Proof. exact: norm1_le_cols. Qed.

Lemma inverse_norm2 : norm2_le (invmx U) (2%:R ^+ m).
Proof. by apply: schur_test; rewrite // exprn_ge0 ?ler0n. Qed.

Lemma inverse_tr_norm2 : norm2_le (invmx U)^T (2%:R ^+ m).
Proof.
by apply: schur_test => [|i|j]; rewrite ?exprn_ge0 ?ler0n //; under eq_bigr do rewrite mxE.
Qed.

Lemma inverse_tr_norm_inf1 : norm_inf1_le (invmx U)^T (2%:R ^+ m.+1 - 1).
Proof.
move=> x; rewrite subrX1 {1}mulr2n addrK mul1r mulr_suml; apply: ler_sum => j _.
apply: le_trans (ler_wpmul2r (max_norm_ge0 x) (inverse_col_sum j)).
rewrite mxE mulr_suml (le_trans (ler_norm_sum _ _ _)) //; apply: ler_sum => i _.
by rewrite mxE normrM ler_wpmul2l ?le_max_norm.
Qed.

End Bounded.

Section Dominant.
Variables (R : realFieldType) (n : nat) (U : 'M[R]_n).
Hypotheses (upper : unit_upper U) (dom : dd U).

Lemma dd_inverse_entry (i j : 'I_n) : `|invmx U i j| <= (i <= j)%N%:R.
Proof.
have [d] := ubnP (n - i); elim: d i => // d IH i depth.
have /matrixP/(_ i j) := mulmxV (unit_upper_unitmx upper).
rewrite !mxE (bigD1 i) //= upper.2 mul1r => /(canRL (addrK _))->.
have later : `|\sum_(k | k != i) U i k * invmx U k j| <= (i < j)%N%:R.
  apply: le_trans (ler_pimull (ler0n _ _) (_ : \sum_(k | k != i) `|U i k| <= 1)); last first.
    by rewrite -(normr1 R) -(upper.2 i).
  rewrite mulr_suml (le_trans (ler_norm_sum _ _ _)) //; apply: ler_sum => k.
  rewrite neq_ltn normrM => /orP[/upper.1->|ik]; first by rewrite normr0 !mul0r.
  by rewrite ler_wpmul2l // (le_trans (IH k _)) ?ler_nat //; have := ltn_ord k; lia.
rewrite (le_trans (ler_norm_sub _ _)) // (le_trans (ler_add (lexx _) later)) //.
by rewrite normr_nat -natrD ler_nat -val_eqE /=; case: ltngtP.
Qed.

Lemma dd_inverse_max_norm : max_norm (invmx U) <= 1.
Proof.
apply: max_norm_le ler01 _ => i j.
by rewrite (le_trans (dd_inverse_entry i j)) // lern1 leq_b1.
Qed.

Lemma dd_inverse_squares : sum_squares (invmx U) <= (n * n.+1)%:R / 2%:R.
Proof.
have count : (\sum_(i < n) \sum_(j < n) (i <= j) * 2 = n * n.+1)%N.
  elim: (n) => [|k IH]; first by rewrite big_ord0.
  under eq_bigr do rewrite big_ord_recr /= leq_ord.
  rewrite big_split big_ord_recr /= IH sum_nat_const card_ord big1 => [|j _]; first by lia.
  by rewrite leqNgt ltn_ord.
rewrite ler_pdivl_mulr ?ltr0n // -count natr_sum mulr_suml; apply: ler_sum => i _.
rewrite natr_sum mulr_suml; apply: ler_sum => j _; rewrite natrM ler_wpmul2r ?ler0n //.
have entry := dd_inverse_entry i j; rewrite -sqr_norm (le_trans _ entry) // ler_pimull //.
by rewrite (le_trans entry) // lern1 leq_b1.
Qed.

End Dominant.
