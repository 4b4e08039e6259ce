(* Wilkinson's bound on growth under complete pivoting, with powers in place of logarithms. *)
From Maxvol Require Import Base Norms Factors Pivoting SemidefiniteMinors.

Section Recurrence.
Variables (R : realFieldType) (m : nat) (a r : nat -> R).
Hypothesis positive : forall k, (k <= m)%N -> 0 < a k.
Hypothesis products : forall k, (k <= m)%N -> \prod_(i < k.+1) a i <= (k.+1%:R * a k) ^+ k.+1.
Hypothesis roots : forall k, (0 < k <= m)%N -> 0 <= r k /\ k.+1%:R <= r k ^+ k.
Let W k := \prod_(i < k) r i.+1.

Lemma root_product_ge0 k : (k <= m)%N -> 0 <= W k.
Proof. by move=> km; apply: prodr_ge0 => i _; case: (@roots i.+1 (leq_trans (ltn_ord i) km)). Qed.

Lemma geometric_mean k : (k <= m)%N -> a 0%N ^+ k.+1 <= W k ^+ k.+1 * \prod_(i < k.+1) a i.
Proof.
elim: k => [|k IH] km; first by rewrite /W big_ord0 big_ord1 mul1r.
have [r0 root] := @roots k.+1 km; have ak := positive km; have a0 := ltW (positive (leq0n m)).
have W0 := root_product_ge0 (ltnW km); have := products km; have := IH (ltnW km).
rewrite /W (big_ord_recr k.+1) (big_ord_recr k (fun i => r i.+1)) /= -/(W k).
have : 0 <= \prod_(i < k.+1) a i.
  by apply: prodr_ge0 => i _; apply/ltW/positive/ltnW/(leq_trans (ltn_ord i)).
move: (\prod_(i < k.+1) a i) => P P0 mean product.
have small : P <= (r k.+1 ^+ k.+2 * a k.+1) ^+ k.+1.
  rewrite -(ler_pmul2r ak) (le_trans product) // exprMn [X in _ <= X * _]exprMn.
  rewrite -[X in _ <= X]mulrA -exprSr exprAC.
  by rewrite ler_pmul2r ?exprn_gt0 // ler_expn2r // nnegrE ?ler0n ?exprn_ge0.
have right0 := mulr_ge0 (exprn_ge0 k.+2 (mulr_ge0 W0 r0)) (mulr_ge0 P0 (ltW ak)).
rewrite -(@ler_pexpn2r _ k.+1) ?nnegrE ?exprn_ge0 //.
rewrite exprAC; apply: le_trans (ler_expn2r _ _ _ mean) _;
  rewrite ?nnegrE ?exprn_ge0 ?mulr_ge0 ?exprn_ge0 //.
rewrite [(W k * _) ^+ _]exprMn mulrACA exprMn [X in _ <= X]exprMn [(_ * P) ^+ _]exprMn exprAC.
by rewrite (exprSr P) mulrA ler_wpmul2l // mulr_ge0 ?exprn_ge0.
Qed.

Lemma wilkinson_recurrence : a 0%N <= m.+1%:R * W m * a m.
Proof.
have W0 := root_product_ge0 (leqnn m).
rewrite -(@ler_pexpn2r _ m.+1) ?nnegrE ?mulr_ge0 ?ler0n // 1?[0 <= _]ltW ?positive //.
rewrite (le_trans (geometric_mean _)) // mulrAC [_ * W m]mulrC exprMn.
by rewrite ler_wpmul2l ?exprn_ge0 ?products.
Qed.

End Recurrence.

Section Growth.
Variables (R : realFieldType) (p q : nat).
Implicit Type A : 'M[R]_(p, q).

Lemma pivot_product A I J m : complete_pivoting A I J m ->
  \prod_(k < m) pivot A I J k ^+ 2 <= (m%:R * max_norm A ^+ 2) ^+ m.
Proof.
case=> nz _; rewrite prodrXl -(det_A11 nz) expr2 -[X in X * _]det_tr -det_mulmx.
apply: hadamard (spsd_gram _) _ => i; rewrite mxE; apply: ler_sum_const => k.
by rewrite !mxE -expr2 -sqr_norm ler_sqr ?nnegrE ?max_norm_ge0 ?le_max_norm.
Qed.

Lemma wilkinson_run A I J m (r : nat -> R) :
  (forall k, (0 < k <= m)%N -> 0 <= r k /\ k.+1%:R <= r k ^+ k) -> complete_pivoting A I J m.+1 ->
  max_norm (residual A I J m) ^+ 2 <= m.+1%:R * \prod_(k < m) r k.+1 * max_norm A ^+ 2.
Proof.
move=> roots run; pose a k := pivot A I J (m - k) ^+ 2.
have aE k : a k = max_norm (residual A I J (m - k)) ^+ 2.
  by rewrite -run.2 ?sqr_norm // ltnS leq_subr.
have := @wilkinson_recurrence _ m a r _ _ roots; rewrite !aE subn0 subnn; apply=> k km.
  by rewrite exprn_even_gt0 //= run.1 // ltnS leq_subr.
move: run; rewrite -{1}(subnK km) -addnS => /pivoting_shift/pivot_product; rewrite -aE.
rewrite (reindex_inj rev_ord_inj) (eq_bigr (fun i : 'I_k.+1 => a i)) // => i _.
by rewrite /pivot residual_shift /= subSS addnBA ?leq_ord // subnK.
Qed.

Lemma wilkinson_factor m (r : nat -> R) rho :
  (forall k, (0 < k <= m)%N -> 0 <= r k /\ k.+1%:R <= r k ^+ k) ->
  0 <= rho -> m.+1%:R * \prod_(k < m) r k.+1 <= rho ^+ 2 -> growth_factor_le p q m rho.
Proof.
move=> roots rho0 bound; have r1 k : (k < m)%N -> 1 <= r k.+1.
  by case/(@roots k.+1) => r0 root; rewrite -(@expr_ge1 _ k.+1) // (le_trans _ root) ?ler1n.
have shorter k : (k <= m)%N -> k.+1%:R * \prod_(i < k) r i.+1 <= rho ^+ 2.
  move=> km; apply: le_trans bound; apply: ler_pmul; rewrite ?ler0n ?ler_nat //.
    exact: (root_product_ge0 roots km).
  rewrite (big_ord_widen m (fun i => r i.+1) km) big_mkcond; apply: ler_prod => i _.
  by have one := r1 i (ltn_ord i); case: ifP; rewrite ?ler01 ?lexx ?(le_trans ler01).
split=> [|A I J k km run].
  by have := shorter 0%N isT; rewrite big_ord0 mulr1 expr_ge1.
have [->|/(pivoting_extend run)[I' [J' [run' <-]]]] // := eqVneq (max_norm (residual A I J k)) 0.
  by rewrite mulr_ge0 ?max_norm_ge0.
rewrite -ler_sqr ?nnegrE ?mulr_ge0 ?max_norm_ge0 // exprMn.
apply: le_trans (ler_wpmul2r (sqr_ge0 _) (shorter k km)); apply: wilkinson_run run' => l.
by case/andP => l0 lk; apply: roots; rewrite l0 (leq_trans lk).
Qed.

End Growth.
