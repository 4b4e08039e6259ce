(* Submatrices of maximum volume: when they are principal, and how well they approximate. *)
From Maxvol Require Import Base Norms Elimination Singularity.

Section MaxVolume.
Variable R : realFieldType.

Lemma principal_suffices n (A : 'M[R]_n) :
  (forall k (I J : 'I_k -> 'I_n), exists K : 'I_k -> 'I_n, volume A I J <= volume A K K) ->
  principal_max_volume A.
Proof.
move=> principal k kn; pose vol (K : {ffun 'I_k -> 'I_n}) := volume A K K.
have start : injectiveb [ffun a => widen_ord kn a].
  by apply/injectiveP => a b; rewrite !ffunE => -[/val_inj].
have [best /injectiveP inj top] := @arg_maxP _ _ _ _ (fun K : {ffun _} => injectiveb K) vol start.
exists best => // I J; have [K /le_trans] := principal k I J; apply.
rewrite {1}/volume -mxsub_ffun.
have [->|/minor_rows_injective/injectiveP/top //] :=
  eqVneq (\det (mxsub (finfun K) (finfun K) A)) 0.
by rewrite normr0 normr_ge0.
Qed.

Lemma volume_opp n k (A : 'M[R]_n) (I J : 'I_k -> 'I_n) : volume (- A) I J = volume A I J.
Proof.
rewrite /volume -[RHS](normrMsign k) -detZ scaleN1r; congr `|\det _|.
by apply/matrixP => i j; rewrite !mxE.
Qed.

(* The cofactors of a bordered submatrix are volumes, so its inverse has small entries. *)
Lemma max_volume_error p q k (A : 'M[R]_(p, q)) (I : 'I_k -> 'I_p) J c :
  max_volume A I J -> mxsub I J A \in unitmx -> next_sigma_le A k c ->
  max_norm (A - cross A I J) <= k.+1%:R * c.
Proof.
move=> top Au sigma; have bound0 := mulr_ge0 (ler0n _ k.+1) (sigma_ge0 sigma).
apply: max_norm_le => // i j; have := bordered_volume i j Au.
move: ((A - cross A I J) i j) => e; have [->|] := eqVneq e 0; first by rewrite normr0.
rewrite -normr_gt0 => e0 bordered; pose M := mxsub (border i I) (border j J) A.
have vol0 : 0 < volume A I J by rewrite normr_gt0 -unitfE.
have Mu : M \in unitmx by rewrite unitmxE unitfE -normr_gt0 [`|_|]bordered mulr_gt0.
have : max_norm (invmx M) <= `|e|^-1.
  apply: max_norm_le => [|a b]; first by rewrite invr_ge0.
  rewrite /invmx Mu !mxE normrM normfV normrMsign [`|\det M|]bordered.
  rewrite ler_pdivr_mull ?mulr_gt0 // mulrC mulKf ?gt_eqF // row'Esub col'Esub -!mxsub_comp.
  exact: top.
move/norm2_le_entries/(sigma_times_inverse Mu sigma).
by rewrite mulrAC ler_pdivl_mulr // mul1r.
Qed.

End MaxVolume.
