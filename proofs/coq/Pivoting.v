(* Runs of complete pivoting: shortening, lengthening, and the volumes that they reach. *)
From Maxvol Require Import Base Norms Elimination Factors.

Section Pivoting.
Variables (R : realFieldType) (p q : nat).
Implicit Types (A : 'M[R]_(p, q)) (I : nat -> 'I_p) (J : nat -> 'I_q).

Definition largest A i j := A i j != 0 /\ forall k l, `|A k l| <= `|A i j|.

Lemma pivot_largest A I J m k :
  complete_pivoting A I J m -> (k < m)%N -> largest (residual A I J k) (I k) (J k).
Proof. by case=> nz top km; split=> [|i j]; [apply: nz | rewrite top // le_max_norm]. Qed.

Lemma pivoting_prefix A I J m k :
  complete_pivoting A I J m -> (k <= m)%N -> complete_pivoting A I J k.
Proof. by case=> nz top km; split=> l /leq_trans/(_ km); [apply: nz | apply: top]. Qed.

Lemma pivoting_invariant (P : 'M[R]_(p, q) -> Prop) A I J m k :
  (forall B i j, largest B i j -> P B -> P (eliminate B i j)) ->
  complete_pivoting A I J m -> P A -> (k <= m)%N -> P (residual A I J k).
Proof.
move=> step run PA; elim: k => //= k IH km.
exact: step (pivot_largest run km) (IH (ltnW km)).
Qed.

Lemma residual_shift A I J k l :
  residual (residual A I J k) (I \o addn k) (J \o addn k) l = residual A I J (k + l).
Proof. by elim: l => [|l IH]; rewrite ?addn0 // addnS /= IH. Qed.

Lemma pivoting_shift A I J k l : complete_pivoting A I J (k + l) ->
  complete_pivoting (residual A I J k) (I \o addn k) (J \o addn k) l.
Proof.
case=> nz top; split=> s sl; rewrite /pivot residual_shift; [apply: nz | apply: top];
by rewrite ltn_add2l.
Qed.

Lemma growth_of_factor A I J m rho :
  complete_pivoting A I J m -> growth_factor_le p q m rho -> growth_le A I J m rho.
Proof.
move=> run [rho1 bound]; split=> // k /subnKC mE; rewrite -mE in run *.
by rewrite -residual_shift bound ?leq_subr //; apply: pivoting_shift.
Qed.

Lemma errorE A I J m : complete_pivoting A I J m -> error A I J m = max_norm (residual A I J m).
Proof. by case=> /residualE->. Qed.

Lemma pivoting_extend A I J m : complete_pivoting A I J m -> max_norm (residual A I J m) != 0 ->
  exists I' J', complete_pivoting A I' J' m.+1 /\
    forall k, (k <= m)%N -> residual A I' J' k = residual A I J k.
Proof.
move=> [nz top] err; have [i [j ij]] := max_norm_attained (residual A I J m) (I 0%N) (J 0%N).
pose I' k := if (k < m)%N then I k else i; pose J' k := if (k < m)%N then J k else j.
have same k : (k <= m)%N -> residual A I' J' k = residual A I J k.
  by elim: k => //= k IH km; rewrite IH 1?ltnW // /I' /J' km.
exists I', J'; split=> //; split=> k; rewrite ltnS /pivot => km; rewrite same // /I' /J'.
  by move: km; case: ltngtP => // [/nz|->] //; rewrite -normr_eq0 ij.
by move: km; case: ltngtP => // [/top|->].
Qed.

Lemma pivoting_exists A (i0 : 'I_p) (j0 : 'I_q) m :
  (m <= \rank A)%N -> exists I J, complete_pivoting A I J m.
Proof.
elim: m => [_|m IH rank]; first by exists (fun=> i0), (fun=> j0).
have [I [J run]] := IH (ltnW rank).
have [|I' [J' [? _]]] := pivoting_extend run; last by exists I', J'.
apply: contraTneq rank => err; rewrite -leqNgt (sum_of_crosses A I J m).
suff -> : residual A I J m = 0 by rewrite addr0 mulmx_max_rank.
by apply/matrixP => i j; apply/eqP; rewrite [X in _ == X]mxE -normr_le0 -err le_max_norm.
Qed.

Lemma volume_of_run A I J m : complete_pivoting A I J m ->
  volume A (take_first m I) (take_first m J) = \prod_(k < m) `|pivot A I J k|.
Proof. by case=> nz _; rewrite /volume det_A11 // normr_prod. Qed.

Lemma best_border A I J k i j : complete_pivoting A I J k.+1 ->
  volume A (border i (take_first k I)) (border j (take_first k J))
    <= volume A (take_first k.+1 I) (take_first k.+1 J).
Proof.
move=> run; have before := pivoting_prefix run (leqnSn k).
rewrite bordered_volume ?(A11_unitmx before.1) // -(residualE before.1).
rewrite !volume_of_run // big_ord_recr mulrC ler_wpmul2l ?prodr_ge0 //.
by case: (pivot_largest run (ltnSn k)).
Qed.

End Pivoting.

Lemma pivoting_tr (R : realFieldType) p q (A : 'M[R]_(p, q)) I J m :
  complete_pivoting A I J m -> complete_pivoting A^T J I m.
Proof.
case=> nz top; split=> k km; rewrite pivot_tr; first exact: nz.
by rewrite residual_tr max_norm_tr top.
Qed.
