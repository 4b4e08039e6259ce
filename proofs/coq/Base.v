(* The libraries that every proof uses, and a few facts on finite sums. *)
From mathcomp Require Export all_ssreflect fingroup perm ssralg ssrnum zmodp matrix mxalgebra ring.
From Maxvol Require Export Statements.
Export Order.TTheory GRing.Theory Num.Theory.
#[export] Set Implicit Arguments.
#[export] Unset Strict Implicit.
#[export] Unset Printing Implicit Defensive.
Open Scope ring_scope.

(* `ring` tells its atoms apart by syntax, and equal terms can differ in hidden arguments.
   This names each modulus, sum, determinant and entry first. *)
Ltac name_atoms := repeat match goal with
  | |- context [`|?x|] => move: `|x| => ?
  | |- context [@BigOp.bigop ?R ?I ?z ?s ?F] => move: (@BigOp.bigop R I z s F) => ?
  | |- context [\det ?A] => move: (\det A) => ?
  | |- context [fun_of_matrix ?A ?i ?j] => move: (A i j) => ?
  end.

Section Sums.
Variable R : realFieldType.

(* Reduces an inequality to a known one and an identity, which `ring` or `field` then proves. *)
Lemma ler_gap (a b c d : R) : a <= b -> d - c = b - a -> c <= d.
Proof. by move=> ab gap; rewrite -subr_ge0 gap subr_ge0. Qed.

Lemma sqr_norm (x : R) : `|x| ^+ 2 = x ^+ 2.
Proof. exact/real_normK/num_real. Qed.

Lemma ler_of_sqr (x y : R) : 0 <= y -> x ^+ 2 <= y ^+ 2 -> `|x| <= y.
Proof. by move=> y0; rewrite -sqr_norm ler_sqr ?nnegrE. Qed.

Lemma exists_argmax (T : finType) (t0 : T) (F : T -> R) : exists t, forall s, F s <= F t.
Proof. by case: (@arg_maxP _ _ _ t0 xpredT F) => // t _ top; exists t => s; apply: top. Qed.

Lemma ler_sum_subset (T : finType) (P Q : pred T) (F : T -> R) :
  (forall i, 0 <= F i) -> (forall i, P i -> Q i) -> \sum_(i | P i) F i <= \sum_(i | Q i) F i.
Proof.
move=> F0 PQ; rewrite big_mkcond [X in _ <= X]big_mkcond; apply: ler_sum => i _.
by case: ifP => [/PQ->|_] //; case: ifP.
Qed.

Lemma ler_sum_term (T : finType) (P : pred T) (F : T -> R) j :
  (forall i, 0 <= F i) -> P j -> F j <= \sum_(i | P i) F i.
Proof. by move=> F0 Pj; rewrite (bigD1 j) //= ler_addl sumr_ge0. Qed.

Lemma ler_sum_inj (S T : finType) (f : S -> T) (P : pred S) (Q : pred T) (F : T -> R) :
  injective f -> (forall i, 0 <= F i) -> (forall a, P a -> Q (f a)) ->
  \sum_(a | P a) F (f a) <= \sum_(i | Q i) F i.
Proof.
move=> f_inj F0 PQ; rewrite -(big_imset _ (in2W f_inj)) /=.
by apply: ler_sum_subset => // _ /imsetP[a /PQ Qa ->].
Qed.

Lemma sum_single (T : finType) (F : T -> R) j :
  (forall i, i != j -> F i = 0) -> \sum_i F i = F j.
Proof. by move=> F0; rewrite (bigD1 j) //= big1 ?addr0. Qed.

Lemma ler_sum_const n (F : 'I_n -> R) c : (forall i, F i <= c) -> \sum_i F i <= n%:R * c.
Proof. by move=> Fc; rewrite mulr_natl -[n in c *+ n]card_ord -sumr_const ler_sum. Qed.

Lemma cauchy_schwarz (T : finType) (w a b : T -> R) : (forall i, 0 <= w i) ->
  (\sum_i w i * (a i * b i)) ^+ 2 <= (\sum_i w i * a i ^+ 2) * (\sum_i w i * b i ^+ 2).
Proof.
move=> w0; rewrite -(@ler_pmuln2r _ 2) // !mulr2n expr2.
rewrite [X in _ <= _ + X]mulrC !big_distrlr -!big_split; apply: ler_sum => i _ /=.
rewrite -!big_split; apply: ler_sum => j _ /=.
apply: ler_gap (mulr_ge0 (mulr_ge0 (w0 i) (w0 j)) (sqr_ge0 (a i * b j - a j * b i))) _.
ring.
Qed.

End Sums.
