(* The Gram determinant is the sum of the squared minors. Lists of rows count each set k! times. *)
From Maxvol Require Import Base.

Section CauchyBinet.
Variables (R : realFieldType) (p k : nat) (M : 'M[R]_(p, k)).

Lemma det_by_rows (N : 'M[R]_(p, k)) :
  \det (N^T *m M) = \sum_(K : {ffun 'I_k -> 'I_p}) \prod_i N (K i) i * \det (rowsub K M).
Proof.
under [RHS]eq_bigr do rewrite mulr_sumr; rewrite exchange_big; apply: eq_bigr => s _.
under eq_bigr do rewrite mxE; rewrite bigA_distr_bigA mulr_sumr; apply: eq_bigr => K _ /=.
by rewrite mulrCA -big_split; congr (_ * _); apply: eq_bigr => i _; rewrite !mxE.
Qed.

Lemma cauchy_binet : \sum_(K : {ffun 'I_k -> 'I_p}) \det (rowsub K M) ^+ 2 = \det (M^T *m M) *+ k`!.
Proof.
under eq_bigr do rewrite expr2 [X in X * _]/determinant mulr_suml.
rewrite exchange_big -card_Sn -sumr_const; apply: eq_bigr => s _ /=.
transitivity ((-1) ^+ s * \det ((col_perm s M)^T *m M)).
  rewrite det_by_rows mulr_sumr; apply: eq_bigr => K _; rewrite mulrA; congr (_ * _ * _).
  by apply: eq_bigr => i _; rewrite !mxE.
by rewrite tr_col_perm row_permE -mulmxA det_mulmx det_perm signrMK.
Qed.

End CauchyBinet.
