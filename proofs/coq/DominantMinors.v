(* Among the minors on given rows of a diagonally dominant matrix, the principal one is largest. *)
From Maxvol Require Import Base Elimination Dominance.

Section Minors.
Variables (R : realFieldType) (n : nat).
Implicit Type A : 'M[R]_n.

Lemma volume_expand k A (I J : 'I_k.+1 -> 'I_n) a bound :
  (forall J', volume (eliminate A (I a) (I a)) (I \o lift a) J' <= bound) ->
  volume A I J <= (\sum_b `|A (I a) (J b)|) * bound.
Proof.
move=> small; rewrite /volume (expand_minor _ _ _ a (I a)) mulr_suml.
apply: le_trans (ler_norm_sum _ _ _) _; apply: ler_sum => b _.
by rewrite normrM normrMsign ler_wpmul2l ?small.
Qed.

Lemma off_diagonal_sum k A (J : 'I_k -> 'I_n) i : injective J -> (forall b, J b != i) ->
  \sum_b `|A i (J b)| <= \sum_(j | j != i) `|A i j|.
Proof. by move=> J_inj off; apply: (ler_sum_inj J_inj (fun j => normr_ge0 (A i j))). Qed.

Lemma dd_volume k A (I J : 'I_k -> 'I_n) : dd A -> volume A I J <= volume A I I.
Proof.
elim: k A I J => [|k IH] A I J dom; first by rewrite /volume !det_mx00.
have [z|minor] := eqVneq (\det (mxsub I J A)) 0; first by rewrite /volume z normr0.
have nz : A (I 0) (I 0) != 0.
  apply: contra_neq minor => z; apply: (@det_zero_row _ _ _ 0) => b; apply/eqP.
  by rewrite mxE -normr_le0 -(normr0 R) -z; apply: dominant_largest (dom _).
have smaller J' := IH _ (I \o lift 0) J' (dd_eliminate (I 0) dom).
rewrite (pivot_volume nz); have [b /eqP Jb|off] := pickP (fun b => J b == I 0).
  by rewrite (@pivot_volume _ _ _ _ _ _ _ 0 b) Jb // ler_wpmul2l.
apply: le_trans (volume_expand J smaller) _; rewrite ler_wpmul2r ?normr_ge0 //.
apply: le_trans (dom _); apply: off_diagonal_sum (minor_cols_injective minor) _ => b.
by rewrite off.
Qed.

Lemma strictly_dd_det k (M : 'M[R]_k) : strictly_dd M -> \det M != 0.
Proof.
move=> dom; rewrite -det_tr; apply/det0P => -[v /rV0Pn[i0 vi0] null].
have [i top] := exists_argmax i0 (fun i => `|v 0 i|).
have pos : 0 < `|v 0 i| by apply: lt_le_trans (top i0); rewrite normr_gt0.
move/rowP/(_ i)/eqP: null; rewrite !mxE (bigD1 i) //= addr_eq0 mxE => /eqP balance.
have := dom i; rewrite -(ltr_pmul2l pos) -normrM balance normrN mulr_sumr le_gtF //.
apply: le_trans (ler_norm_sum _ _ _) _; apply: ler_sum => j _.
by rewrite mxE normrM ler_wpmul2r.
Qed.

Lemma strictly_dd_principal k A (I : 'I_k -> 'I_n) :
  strictly_dd A -> injective I -> strictly_dd (mxsub I I A).
Proof.
move=> dom I_inj a; under eq_bigr do rewrite mxE; rewrite mxE; apply: le_lt_trans (dom _).
by apply: (ler_sum_inj I_inj (fun j => normr_ge0 (A (I a) j))) => b; rewrite inj_eq.
Qed.

Lemma strictly_dd_volume k A (I J : 'I_k -> 'I_n) :
  strictly_dd A -> injective I -> [set I a | a : 'I_k] != [set J a | a : 'I_k] ->
  volume A I J < volume A I I.
Proof.
move=> dom I_inj; have pos : 0 < volume A I I.
  by rewrite normr_gt0; apply/strictly_dd_det/strictly_dd_principal.
have [z|/minor_cols_injective J_inj] := eqVneq (\det (mxsub I J A)) 0.
  by rewrite {1}/volume z normr0.
rewrite eqEcard !card_imset // leqnn andbT => /subsetPn[_ /imsetP[a _ ->] outside].
case: k => [|k] in I J I_inj J_inj pos a outside *; first by case: a outside.
have weak : dd A by move=> i; apply/ltW.
have diag : 0 < `|A (I a) (I a)| by apply: le_lt_trans (dom _); apply: sumr_ge0.
move: pos; rewrite (@pivot_volume _ _ _ _ _ I I a a) -?normr_gt0 // pmulr_rgt0 // => pos.
have smaller J' := dd_volume (I \o lift a) J' (dd_eliminate (I a) weak).
apply: le_lt_trans (volume_expand J smaller) _; rewrite ltr_pmul2r //.
apply: le_lt_trans (dom _); apply: off_diagonal_sum => // b.
by apply: contraNneq outside => <-; apply: imset_f.
Qed.

End Minors.
