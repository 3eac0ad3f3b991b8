(* Sums a + b * sqrt r, nested, over any ring: the rationals, or the polynomials in time.
   The largest root is outermost. That order makes the forms short, and no proof relies on it. *)
Require Export Basics.

Inductive tower {B} := Base (b : B) | Ext (a b r : tower) | Unknown.
Arguments tower : clear implicits.

Record ring B := Ring { is_zero : B -> bool; opposite : B -> B; sum : B -> B -> B;
  prod : B -> B -> B; ordered : B -> B -> comparison }.
Arguments is_zero {B}. Arguments opposite {B}. Arguments sum {B}. Arguments prod {B}.
Arguments ordered {B}.

Definition models {B} (K : ring B) (v : B -> R) :=
  (forall a, is_zero K a = true -> v a = 0) /\ (forall a, v (opposite K a) = - v a) /\
  (forall a b, v (sum K a b) = v a + v b) /\ (forall a b, v (prod K a b) = v a * v b) /\
  (forall a b, ordered K a b = Eq -> v a = v b).

Definition levels := 200%nat.

Section Tower.
Context {B} (K : ring B).

Fixpoint rank (s t : tower B) := match s, t with
  | Base a, Base b => ordered K a b
  | Ext a b r, Ext c d q =>
      match rank r q with Eq => match rank b d with Eq => rank a c | o => o end | o => o end
  | Ext _ _ _, _ => Gt
  | _, _ => Lt end.
Definition vanishes (t : tower B) := match t with Base a => is_zero K a | _ => false end.
Definition ext a b r := if vanishes b then a else Ext a b r.

Fixpoint neg (t : tower B) := match t with
  Base a => Base (opposite K a) | Ext a b r => Ext (neg a) (neg b) r | Unknown => Unknown end.
Fixpoint add n (s t : tower B) := match n, s, t with
  | _, Base a, Base b => Base (sum K a b)
  | S n, Ext a b r, Base _ => Ext (add n a t) b r
  | S n, Base _, Ext c d q => Ext (add n s c) d q
  | S n, Ext a b r, Ext c d q => match rank r q with
      Eq => ext (add n a c) (add n b d) r | Gt => Ext (add n a t) b r | Lt => Ext (add n s c) d q end
  | _, _, _ => Unknown end.
Fixpoint mul n (s t : tower B) := match n, s, t with
  | _, Base a, Base b => Base (prod K a b)
  | S n, Ext a b r, Base _ => if vanishes t then t else ext (mul n a t) (mul n b t) r
  | S n, Base _, Ext c d q => if vanishes s then s else ext (mul n s c) (mul n s d) q
  | S n, Ext a b r, Ext c d q => match rank r q with
      | Eq => ext (add n (mul n a c) (mul n (mul n b d) r)) (add n (mul n a d) (mul n b c)) r
      | Gt => ext (mul n a t) (mul n b t) r
      | Lt => ext (mul n s c) (mul n s d) q end
  | _, _, _ => Unknown end.
Definition norm a b r := add levels (mul levels a a) (neg (mul levels (mul levels b b) r)).

Variable v : B -> R.
Inductive means : tower B -> R -> Prop :=
  | means_base a x : x = v a -> means (Base a) x
  | means_ext a b r x y z w :
      means a x -> means b y -> means r z -> 0 <= z -> w = x + y * sqrt z -> means (Ext a b r) w
  | means_unknown x : means Unknown x.
Hypothesis model : models K v.

Lemma means_eq t x y : means t x -> x = y -> means t y.
Proof. congruence. Qed.
Lemma rank_ok s x : means s x -> forall t y, means t y -> rank s t = Eq -> x = y.
Proof.
  induction 1 as [|a b r x y z w _ A _ B' _ C|]; intros t u T; destruct T as [|c d q|]; try easy;
    subst; simpl. { apply model. }
  destruct (rank r q) eqn:E, (rank b d) eqn:F; try easy. intros G.
  now erewrite (A c), (B' d), (C q) by eassumption.
Qed.
Lemma vanishes_ok t x : means t x -> vanishes t = true -> x = 0.
Proof. destruct 1; try easy. subst. apply model. Qed.
Lemma ext_ok a b r x y z w :
  means a x -> means b y -> means r z -> 0 <= z -> w = x + y * sqrt z -> means (ext a b r) w.
Proof.
  intros A Y. unfold ext. destruct (vanishes b) eqn:E; [|econstructor; eassumption].
  rewrite (vanishes_ok _ _ Y E). intros. apply (means_eq _ _ _ A). lra.
Qed.
Lemma neg_ok t x : means t x -> means (neg t) (- x).
Proof. induction 1; subst; econstructor; eauto; [symmetry; apply model|ring]. Qed.
Lemma add_ok n : forall s t x y, means s x -> means t y -> means (add n s t) (x + y).
Proof.
  induction n as [|n IH]; intros s t x y S T; pose proof S as S'; pose proof T as T';
    destruct S' as [|a b r x1 x2 z ? ? ? Z|], T' as [|c d q y1 y2 z' ? ? ? Z'|]; subst; simpl;
    try (constructor; symmetry; apply model); try apply means_unknown.
  3: destruct (rank r q) eqn:E; [rewrite <- (rank_ok _ _ Z _ _ Z' E); eapply ext_ok|..].
  all: try eapply means_ext; try (apply IH; eassumption); try eassumption; ring.
Qed.
Lemma mul_ok n : forall s t x y, means s x -> means t y -> means (mul n s t) (x * y).
Proof.
  induction n as [|n IH]; intros s t x y S T; pose proof S as S'; pose proof T as T';
    destruct S' as [|a b r x1 x2 z ? ? ? Z P|], T' as [|c d q y1 y2 z' ? ? ? Z'|]; subst; cbn [mul];
    try (constructor; symmetry; apply model); try apply means_unknown.
  - destruct vanishes eqn:E. { apply (means_eq _ _ _ S). rewrite (vanishes_ok _ _ S E). ring. }
    eapply ext_ok; try (apply IH; eassumption); try eassumption; ring.
  - destruct vanishes eqn:E. { apply (means_eq _ _ _ T). rewrite (vanishes_ok _ _ T E). ring. }
    eapply ext_ok; try (apply IH; eassumption); try eassumption; ring.
  - destruct (rank r q) eqn:E; [rewrite <- (rank_ok _ _ Z _ _ Z' E)|..];
      eapply ext_ok; repeat (eassumption || apply add_ok || apply IH); try ring.
    pose proof (sqrt_sqrt z P) as Q. set (w := sqrt z) in *. rewrite <- Q. ring.
Qed.
Lemma norm_ok a b r x y z : means a x -> means b y -> means r z -> 0 <= z ->
  means (norm a b r) (x * x - y * sqrt z * (y * sqrt z)).
Proof.
  intros ? ? ? P. eapply means_eq. { apply add_ok, neg_ok; repeat (eassumption || apply mul_ok). }
  rewrite <- (sqrt_sqrt z P) at 1. ring.
Qed.
End Tower.
