(* Algorithm 2 on a function is Algorithm 1 on its samples. *)
From Maxvol Require Import Base Norms.

Section Functions.
Variables (R : realFieldType) (X Y : Type) (f : X -> Y -> R).
Variables (xs : nat -> X) (ys : nat -> Y) (m : nat) (x : X) (y : Y).
Local Notation A := (samples f xs ys m x y).

Lemma samples_residual k : (k <= m)%N ->
  residual A inord inord k = samples (remainder f xs ys k) xs ys m x y.
Proof.
elim: k => // k IH km; apply/matrixP => i j.
by rewrite /= IH 1?ltnW // !mxE /= (inordK (ltnW km : k < m.+1)%N) km.
Qed.

Lemma last_residual : remainder f xs ys m x y = residual A inord inord m ord_max ord_max.
Proof. by rewrite samples_residual // mxE /= ltnn. Qed.

Lemma samples_pivot k : (k < m)%N -> pivot A inord inord k = remainder f xs ys k (xs k) (ys k).
Proof.
by move=> km; rewrite /pivot samples_residual 1?ltnW // mxE /= (inordK (ltnW km : k < m.+1)%N) km.
Qed.

Lemma samples_pivoting : function_pivoting f xs ys m -> complete_pivoting A inord inord m.
Proof.
move=> run; split=> k km; have [nz top] := run k km; first by rewrite samples_pivot.
apply: max_normE => i j; rewrite -/(pivot _ _ _ _) samples_pivot //.
by rewrite samples_residual 1?ltnW // mxE top.
Qed.

End Functions.
