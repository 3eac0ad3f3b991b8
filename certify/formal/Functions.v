(* Functions of time built from numbers, + - * and lengths, and claims about their signs.
   Each carries its meaning, and a form in polynomials from which that meaning follows. *)
Require Export Polynomials.

Record fn := Fn { value :> R -> R; surd : tower poly;
  fn_ok : forall u, means (fun p => eval p u) surd (value u) }.
Local Hint Resolve polynomials_ok fn_ok : core.
Local Obligation Tactic := intros; cbv beta.

Program Definition constant (a : num) := Fn (fun _ => a) (Base [a]) _.
Next Obligation. constructor. simpl. ring. Qed.
Program Definition clock (a b : num) := Fn (fun u => a + u * (b - a)) (Base [a; b - a]%num) _.
Next Obligation. constructor. simpl. ring. Qed.
Program Definition fn_opp (f : fn) := Fn (fun u => - f u) (neg polynomials (surd f)) _.
Next Obligation. now apply neg_ok. Qed.
Program Definition fn_add (f g : fn) :=
  Fn (fun u => f u + g u) (add polynomials levels (surd f) (surd g)) _.
Next Obligation. now apply add_ok. Qed.
Program Definition fn_mul (f g : fn) :=
  Fn (fun u => f u * g u) (mul polynomials levels (surd f) (surd g)) _.
Next Obligation. now apply mul_ok. Qed.
Definition fn_sub f g := fn_add f (fn_opp g).
Program Definition hypot (f g : fn) := Fn (fun u => sqrt (f u * f u + g u * g u))
  (Ext (Base []) (Base [one]) (surd (fn_add (fn_mul f f) (fn_mul g g)))) _.
Next Obligation.
  eapply means_ext; try (apply means_base; reflexivity); [apply fn_ok|simpl; nra|simpl; ring].
Qed.

Declare Scope fn_scope.
Delimit Scope fn_scope with fn.
Bind Scope fn_scope with fn.
Notation "! a" := (constant a%num) (at level 1, format "! a").
Notation "- a" := (fn_opp a) : fn_scope.
Infix "+" := fn_add : fn_scope.
Infix "-" := fn_sub : fn_scope.
Infix "*" := fn_mul : fn_scope.

(* a + b * sqrt r is above zero if the part with the larger square is, or if both are. *)
Fixpoint signed n s (t : tower poly) := match n, t with
  | _, Base p => Atom s p
  | S n, Ext a b r => let d := norm polynomials a b r in
      let A := signed n s a in let B := signed n false b in
      Or (And A (Or B (signed n s d))) (And B (signed n s (neg polynomials d)))
  | _, _ => No end.
Lemma signed_ok u n : forall s t x,
  means (fun p => eval p u) t x -> true_at (signed n s t) u -> above s x.
Proof.
  induction n as [|n IH]; intros s t w [p|a b r x y z w' A B Z P|]; subst; try easy.
  pose proof (norm_ok _ _ (polynomials_ok u) _ _ _ _ _ _ A B Z P) as N.
  pose proof (neg_ok _ _ (polynomials_ok u) _ _ N) as M.
  assert (W : 0 <= y -> 0 <= y * sqrt z) by (pose proof (sqrt_pos z); nra).
  set (v := y * sqrt z) in *. clearbody v. cbn [signed true_at].
  intros [[H%(IH _ _ _ A) [G%(IH _ _ _ B)%W|G%(IH _ _ _ N)]]|[H%(IH _ _ _ B)%W G%(IH _ _ _ M)]];
    destruct s; simpl in *; nra.
Qed.

Record claim := Claim { says : R -> Prop; reason : formula;
  claim_ok : forall u, true_at reason u -> says u }.
Program Definition nonneg (f : fn) := Claim (fun u => 0 <= f u) (signed levels false (surd f)) _.
Next Obligation. now apply (signed_ok u levels false (surd f)). Qed.
Program Definition positive (f : fn) := Claim (fun u => 0 < f u) (signed levels true (surd f)) _.
Next Obligation. now apply (signed_ok u levels true (surd f)). Qed.
Program Definition yes := Claim (fun _ => True) Yes _.
Next Obligation. easy. Qed.
Program Definition no := Claim (fun _ => False) No _.
Next Obligation. easy. Qed.
Program Definition and' c d := Claim (fun u => says c u /\ says d u) (And (reason c) (reason d)) _.
Next Obligation. destruct H. auto using claim_ok. Qed.
Program Definition or' c d := Claim (fun u => says c u \/ says d u) (Or (reason c) (reason d)) _.
Next Obligation. destruct H; auto using claim_ok. Qed.
Ltac meanings := cbn [says nonneg positive yes no and' or'
  value constant clock fn_opp fn_add fn_sub fn_mul hypot] in *; values.

Definition for_all {A} (f : A -> claim) := fold_right (fun a => and' (f a)) yes.
Definition for_some {A} (f : A -> claim) := fold_right (fun a => or' (f a)) no.
Lemma for_all_ok {A} (f : A -> claim) l u : says (for_all f l) u -> forall a, In a l -> says (f a) u.
Proof. induction l; [easy|]. intros [] b [<-|]; auto. Qed.
Lemma for_some_ok {A} (f : A -> claim) l u : says (for_some f l) u -> exists a, In a l /\ says (f a) u.
Proof. induction l; [easy|]. intros [|(b & ? & ?)%IHl]; eauto with datatypes. Qed.

(* A claim about the greatest of some functions. The first form settles near misses, wherever the
   lead changes. The second settles a contact at just that time. *)
Definition of_greatest (fs : list fn) (goal : fn -> claim) :=
  let goals := map (fun f => (f, goal f)) fs in
  or' (for_all (fun '(f, c) => or' c (for_some (fun g => positive (g - f)) fs)) goals)
      (for_some (fun '(f, c) => and' (for_all (fun g => nonneg (f - g)) fs) c) goals).
Lemma of_greatest_ok fs goal u top : says (of_greatest fs goal) u ->
  (exists f : fn, In f fs /\ f u = top) -> (forall f : fn, In f fs -> f u <= top) ->
  exists f : fn, f u = top /\ says (goal f) u.
Proof.
  intros [H|H] (f & I & E) T.
  - destruct (for_all_ok _ _ _ H _ (in_map _ _ _ I)) as [|(g & G%T & L)%for_some_ok]; [eauto|].
    meanings. lra.
  - apply for_some_ok in H as (? & (g & <- & G%T)%in_map_iff & L & C). exists g.
    pose proof (for_all_ok _ _ _ L _ I). meanings. split; [lra|easy].
Qed.

(* Whether a claim about the time holds from a to b. *)
Definition throughout (a b : num) (c : fn -> claim) := always (reason (c (clock a b))).
Lemma throughout_ok (a b : num) c t : throughout a b c = true -> a <= t <= b ->
  exists (time : fn) u, time u = t /\ says (c time) u.
Proof.
  intros H (u & U & ->)%share. exists (clock a b), u. split; [easy|]. apply claim_ok, always_ok; assumption.
Qed.
Global Opaque throughout.
