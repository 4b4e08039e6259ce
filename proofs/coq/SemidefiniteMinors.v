(* det A(I,J)^2 <= det A(I,I) det A(J,J) for semidefinite A, with no square roots:
   A(J,I) A(I,I)^-1 A(I,J) lies below A(J,J), and the determinant is monotone. *)
From Maxvol Require Import Base Elimination Semidefinite.

Section Minors.
Variable R : realFieldType.

Definition select n k (I : 'I_k -> 'I_n) : 'M[R]_(n, k) := colsub I 1%:M.

Lemma mxsub_select n k (A : 'M[R]_n) (I J : 'I_k -> 'I_n) :
  mxsub I J A = (select I)^T *m A *m select J.
Proof. by rewrite trmx_mxsub trmx1 -rowsubE mulmx_colsub mulmx1 mxsubcr. Qed.

Lemma form_congruent n k (A : 'M[R]_n) (S : 'M_(n, k)) x : form (S^T *m A *m S) x = form A (S *m x).
Proof. by rewrite /form trmx_mul !mulmxA. Qed.

Lemma spsd_congruent n k (A : 'M[R]_n) (S : 'M_(n, k)) : spsd A -> spsd (S^T *m A *m S).
Proof.
case=> sym psd; split=> [|x]; first by rewrite !trmx_mul trmxK sym mulmxA.
by rewrite -/(form _ _) form_congruent; apply: psd.
Qed.

Lemma spsd_sub n k (A : 'M[R]_n) (I : 'I_k -> 'I_n) : spsd A -> spsd (mxsub I I A).
Proof. by rewrite mxsub_select; apply: spsd_congruent. Qed.

Definition schur n (A : 'M[R]_n.+1) := mxsub (lift 0) (lift 0) (eliminate A 0 0).

Lemma spsd_schur n (A : 'M[R]_n.+1) : spsd A -> spsd (schur A).
Proof. by move/(spsd_eliminate 0)/spsd_sub; apply. Qed.

Lemma det_schur n (A : 'M[R]_n.+1) : spsd A -> \det A = A 0 0 * \det (schur A).
Proof.
move=> psd; have [z|nz] := eqVneq (A 0 0) 0.
  by rewrite z mul0r (@det_zero_col _ _ _ 0) // => i; apply: spsd_zero_col.
by rewrite -{1}(mxsub_id A) (@pivot_minor _ _ _ _ _ id id 0 0) // mul1r.
Qed.

Lemma spsd_det n (A : 'M[R]_n) : spsd A -> 0 <= \det A.
Proof.
elim: n A => [|n IH] A psd; first by rewrite det_mx00 ler01.
by rewrite det_schur // mulr_ge0 ?spsd_diagonal //; apply/IH/spsd_schur.
Qed.

Lemma spsd_gram p q (B : 'M[R]_(p, q)) : spsd (B^T *m B).
Proof.
rewrite -[B^T]mulmx1; apply: spsd_congruent; split=> [|x]; first exact: trmx1.
by rewrite mulmx1 mxE; apply: sumr_ge0 => i _; rewrite mxE sqr_ge0.
Qed.

Lemma hadamard n (A : 'M[R]_n) c : spsd A -> (forall i, A i i <= c) -> \det A <= c ^+ n.
Proof.
elim: n A => [|n IH] A psd diag; first by rewrite det_mx00.
rewrite det_schur // exprS.
apply: ler_pmul (spsd_diagonal 0 psd) (spsd_det (spsd_schur psd)) (diag 0) _.
apply: IH (spsd_schur psd) _ => i; apply: le_trans (diag (lift 0 i)).
by rewrite mxE -!form_delta form_eliminate_le.
Qed.

Lemma det_monotone n (A B : 'M[R]_n) :
  spsd A -> spsd B -> (forall x, form A x <= form B x) -> \det A <= \det B.
Proof.
elim: n A B => [|n IH] A B psdA psdB below; first by rewrite !det_mx00.
rewrite det_schur //; have := spsd_diagonal 0 psdA; rewrite le0r => /predU1P[->|pos].
  by rewrite mul0r spsd_det.
have [SA SB] := (spsd_schur psdA, spsd_schur psdB).
rewrite (det_schur psdB); apply: ler_pmul (ltW pos) (spsd_det SA) _ _.
  by rewrite -!form_delta.
apply: IH => // x; rewrite /schur !mxsub_select !form_congruent; move: (_ *m x) => y.
have [t ->] := form_eliminate_attained y 0 psdB.1.
exact: le_trans (form_eliminate_least y t psdA.1 pos) (below _).
Qed.

Section Blocks.
Variables (n k : nat) (A : 'M[R]_n) (S T : 'M[R]_(n, k)).
Hypothesis psd : spsd A.
Let P := S^T *m A *m S.
Let C := S^T *m A *m T.
Let Q := T^T *m A *m T.

Lemma singular_block : \det P = 0 -> \det C = 0.
Proof.
move/eqP/det0P => [v nz null]; apply/eqP/det0P; exists v => //.
have ASv : A *m (S *m v^T) = 0.
  apply/colP => i; rewrite spsd_null ?[RHS]mxE // -form_congruent.
  by rewrite /form trmxK null mul0mx mxE.
have := congr1 trmx ASv; rewrite !trmx_mul trmxK psd.1 trmx0 /C !mulmxA => ->.
by rewrite mul0mx.
Qed.

Lemma block_det : \det C ^+ 2 <= \det P * \det Q.
Proof.
have psdP : spsd P := spsd_congruent S psd.
have := spsd_det psdP; rewrite le0r => /predU1P[z|pos].
  by rewrite singular_block // z mul0r expr0n.
have Pu : P \in unitmx by rewrite unitmxE unitfE gt_eqF.
have [W PW] : exists W, P *m W = C by exists (invmx P *m C); rewrite mulKVmx.
have Ct : T^T *m A *m S = W^T *m P.
  by rewrite -psdP.1 -trmx_mul PW !trmx_mul trmxK psd.1 mulmxA.
have gap : (T - S *m W)^T *m A *m (T - S *m W) = Q - W^T *m P *m W.
  have orth : S^T *m A *m (T - S *m W) = 0 by rewrite mulmxBr mulmxA PW subrr.
  rewrite [_^T]linearB /= trmx_mul 2!mulmxBl -2!(mulmxA W^T) orth mulmx0 subr0.
  by rewrite mulmxBr mulmxA Ct.
have below x : form (W^T *m P *m W) x <= form Q x.
  by rewrite -subr_ge0 -formB -gap form_congruent; apply: psd.2.
have := det_monotone (spsd_congruent W psdP) (spsd_congruent T psd) below.
rewrite -(ler_pmul2l pos) -PW; move: (P) => P'; rewrite !det_mulmx det_tr.
by move/ler_gap; apply; rewrite -/Q; name_atoms; ring.
Qed.

End Blocks.

Lemma spsd_minors n k (A : 'M[R]_n) (I J : 'I_k -> 'I_n) :
  spsd A -> \det (mxsub I J A) ^+ 2 <= \det (mxsub I I A) * \det (mxsub J J A).
Proof. by rewrite !mxsub_select; apply: block_det. Qed.

Lemma spsd_volume n k (A : 'M[R]_n) (I J : 'I_k -> 'I_n) :
  spsd A -> exists K : 'I_k -> 'I_n, volume A I J <= volume A K K.
Proof.
move=> /(spsd_minors I J)/le_trans/(_ (ler_norm _)); rewrite normrM -!/(volume _ _ _) => bound.
have [less|/ltW less] := leP (volume A I I) (volume A J J); [exists J | exists I];
apply: ler_of_sqr (normr_ge0 _) (le_trans bound _); apply: ler_pmul => //; exact: normr_ge0.
Qed.

End Minors.
