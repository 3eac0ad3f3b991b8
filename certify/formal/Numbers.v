(* Numbers whose signs can be computed. Each carries its real value, a ball about it, and an exact
   form that is worked out only if some ball is too wide to give a sign. *)
From Coq Require Import QArith Qreals.
From Bignums Require Import BigQ.
Require Export Balls Towers.
Open Scope R_scope.

Definition ratio (q : bigQ) := Q2R (BigQ.to_Q q).
Lemma ratio_0 : ratio 0 = 0. Proof. apply RMicromega.Q2R_0. Qed.
Lemma ratio_1 : ratio 1 = 1. Proof. apply RMicromega.Q2R_1. Qed.
Lemma ratio_int z : ratio (BigQ.Qz z) = real z.
Proof. unfold ratio, Q2R, real. simpl. field. Qed.
Lemma ratio_over n d : ratio (BigQ.Qq n d) = real n / real (BigZ.Pos d).
Proof.
  unfold ratio, real, Q2R, Rdiv. cbn [BigQ.to_Q BigZ.to_Z]. rewrite BigN.spec_eqb.
  pose proof (BigN.spec_pos d). change (BigN.to_Z BigN.zero) with 0%Z.
  destruct (BigN.to_Z d); [|easy|lia]. simpl. rewrite Rinv_0. lra.
Qed.

(* Fractions are reduced only at a division, since Euclid's algorithm is slow here. On two
   denominators, which mostly share their factors, it is quick. *)
Definition fraction_add a b := match a, b with
  | BigQ.Qq n d, BigQ.Qq m e =>
      let (u, v) := (if BigN.eqb d e then (1, 1) else let g := BigN.gcd d e in (e / g, d / g))%bigN in
      let common := (d * u)%bigN in
      if BigN.eqb common (e * v) &&& negb (BigN.eqb common 0)
      then BigQ.Qq (n * BigZ.Pos u + m * BigZ.Pos v) common else BigQ.add a b
  | _, _ => BigQ.add a b end.
Lemma fraction_add_ok a b : ratio (fraction_add a b) = ratio a + ratio b.
Proof.
  assert (P : ratio (BigQ.add a b) = ratio a + ratio b).
  { unfold ratio. now rewrite (Qeq_eqR _ _ (BigQ.spec_add a b)), Q2R_plus. }
  destruct a as [|n d], b as [|m e]; try exact P. unfold fraction_add.
  destruct (if BigN.eqb d e then _ else _) as [u v]. cbv zeta.
  destruct (BigN.eqb (d * u) (e * v) &&& _) eqn:E; [clear P|exact P].
  apply both in E as [E N%negb_true_iff]. rewrite BigN.spec_eqb, (BigN.spec_mul d u) in E, N.
  rewrite (BigN.spec_mul e v) in E.
  apply Z.eqb_eq, (f_equal IZR) in E. apply Z.eqb_neq, not_0_IZR in N. rewrite !mult_IZR in E.
  rewrite mult_IZR in N. rewrite !ratio_over. autorewrite with real. unfold real. cbn [BigZ.to_Z].
  rewrite BigN.spec_mul, mult_IZR, Rdiv_plus_distr.
  f_equal; [|rewrite E in N |- *]; apply Rmult_neq_0_reg in N; field; tauto.
Qed.
Definition rationals := Ring bigQ (BigQ.eq_bool 0) BigQ.opp fraction_add BigQ.mul BigQ.compare.
Lemma ratio_compare a b : sign_is (BigQ.compare a b) (ratio a - ratio b).
Proof.
  rewrite BigQ.spec_compare. unfold ratio.
  destruct (Qcompare_spec (BigQ.to_Q a) (BigQ.to_Q b)) as [H%Qeq_eqR|H%Qlt_Rlt|H%Qlt_Rlt]; simpl; lra.
Qed.
Lemma ratio_inv a : ratio (BigQ.inv_norm a) = / ratio a.
Proof.
  unfold ratio. rewrite (Qeq_eqR _ _ (BigQ.spec_inv_norm a)).
  destruct (Qeq_dec (BigQ.to_Q a) 0) as [E|]; [|now apply Q2R_inv].
  rewrite (Qeq_eqR _ _ E), (Qeq_eqR _ 0), RMicromega.Q2R_0, Rinv_0; [easy|now rewrite E].
Qed.
Lemma rationals_ok : models rationals ratio.
Proof.
  unfold ratio. repeat split; cbn [rationals is_zero opposite sum prod ordered]; intros.
  - rewrite BigQ.spec_eq_bool in H. apply Qeq_bool_eq, Qeq_eqR in H. rewrite <- H. apply ratio_0.
  - now rewrite (Qeq_eqR _ _ (BigQ.spec_opp a)), Q2R_opp.
  - apply fraction_add_ok.
  - now rewrite (Qeq_eqR _ _ (BigQ.spec_mul a b)), Q2R_mult.
  - pose proof (ratio_compare a b) as C. rewrite H in C. unfold ratio in C. simpl in C. lra.
Qed.
Local Notation exactly := (means ratio).
Local Hint Resolve rationals_ok : core.

Fixpoint reduced (t : tower bigQ) := match t with
  Base q => Base (BigQ.red q) | Ext a b r => Ext (reduced a) (reduced b) r | Unknown => Unknown end.
Lemma reduced_ok t x : exactly t x -> exactly (reduced t) x.
Proof. induction 1; econstructor; eauto. subst. symmetry. apply Qeq_eqR, BigQ.spec_red. Qed.

Definition fine := 1200%bigN.
Fixpoint enclose (t : tower bigQ) := match t with
  | Base (BigQ.Qz z) => ball_int fine z
  | Base (BigQ.Qq n d) => ball_div fine (ball_int fine n) (ball_int fine (BigZ.Pos d))
  | Ext a b r => ball_add (enclose a) (ball_mul fine (enclose b) (ball_sqrt fine (enclose r)))
  | Unknown => Wide end.
Lemma enclose_ok t x : exactly t x -> holds fine (enclose t) x.
Proof.
  induction 1 as [[z|n d]| |]; subst; cbn [enclose]; [| |auto using ball_add_ok, ball_mul_ok, ball_sqrt_ok|easy].
  - rewrite ratio_int. apply ball_int_ok.
  - rewrite ratio_over. apply ball_div_ok; apply ball_int_ok.
Qed.

(* Of a and b * sqrt r, the one with the larger square gives the sum its sign. *)
Fixpoint exact_sign n (t : tower bigQ) := match n, t with
  | _, Base q => Some (BigQ.compare q 0)
  | S n, Ext a b r => match ball_sign (enclose t) with Some c => Some c | None =>
      c <- exact_sign n (norm rationals a b r);; match c with
      | Gt => exact_sign n a
      | Lt => exact_sign n b
      | Eq => c <- exact_sign n a;; d <- exact_sign n b;;
          Some match c, d with Gt, Gt => Gt | Lt, Lt => Lt | _, _ => Eq end end end
  | _, _ => None end.
Lemma exact_sign_ok n : forall t x c, exactly t x -> exact_sign n t = Some c -> sign_is c x.
Proof.
  induction n as [|n IH]; intros t w c T; pose proof (enclose_ok _ _ T) as E;
    destruct T as [q|a b r x y z w A B Z P|]; try easy; subst; cbn [exact_sign].
  1,2: intros [= <-]; pose proof (ratio_compare q 0) as C; now rewrite ratio_0, Rminus_0_r in C.
  destruct ball_sign eqn:S. { intros [= <-]. eapply ball_sign_ok; eassumption. }
  destruct (exact_sign n (norm _ _ _ _)) as [o|] eqn:N; [|easy].
  apply (IH _ _ _ (norm_ok _ _ rationals_ok _ _ _ _ _ _ A B Z P)) in N.
  assert (W : (0 <= y -> 0 <= y * sqrt z) /\ (y <= 0 -> y * sqrt z <= 0)) by (pose proof (sqrt_pos z); nra).
  clear E S. set (w := y * sqrt z) in *. clearbody w. destruct o; simpl in N.
  - destruct (exact_sign n a) as [d|] eqn:D, (exact_sign n b) as [e|] eqn:E; try easy.
    apply (IH _ _ _ A) in D. apply (IH _ _ _ B) in E. intros [= <-].
    assert (x = w \/ x = - w) by (apply Rsqr_eq; unfold Rsqr; lra). destruct d, e; simpl in *; lra.
  - intros D%(IH _ _ _ B). destruct c; simpl in *; [assert (w = 0)|assert (w <= 0)|assert (0 <= w)]; nra.
  - intros D%(IH _ _ _ A). destruct c; simpl in *; nra.
Qed.

Fixpoint inverse n (t : tower bigQ) := match n, t with
  | _, Base q => Base (BigQ.inv_norm q)
  | S n, Ext a b r => let d := norm rationals a b r in match exact_sign levels d with
      | Some Eq => match exact_sign levels t with
          Some Eq | None => Unknown | _ => inverse n (add rationals levels a a) end
      | Some _ => mul rationals levels (Ext a (neg rationals b) r) (inverse n d)
      | None => Unknown end
  | _, _ => Unknown end.
Lemma inverse_ok n : forall t x, exactly t x -> exactly (inverse n t) (/ x).
Proof.
  induction n as [|n IH]; intros t w T; pose proof (fun c => exact_sign_ok levels _ _ c T) as S;
    destruct T as [q|a b r x y z w A B Z P|]; subst; cbn [inverse]; try apply means_unknown.
  1,2: constructor; now rewrite ratio_inv.
  pose proof (norm_ok _ _ rationals_ok _ _ _ _ _ _ A B Z P) as N.
  destruct (exact_sign levels (norm _ _ _ _)) as [o|] eqn:E; [|constructor].
  apply (exact_sign_ok _ _ _ _ N) in E. destruct o; simpl in E.
  1: assert (x = y * sqrt z \/ x = - (y * sqrt z)) by (apply Rsqr_eq; unfold Rsqr; lra);
    destruct exact_sign as [[]|]; try apply means_unknown; specialize (S _ eq_refl); simpl in S;
    apply IH; (eapply means_eq; [apply add_ok; eauto|lra]).
  all: eapply means_eq; [apply mul_ok; [easy|eapply means_ext; eauto using neg_ok|apply IH, N]|];
    field; split; nra.
Qed.

(* Small primes come out of a root, so that sqrt 6 and sqrt 2 * sqrt 3 get one form. *)
Definition root (t : tower bigQ) := Ext (Base 0%bigQ) (Base 1%bigQ) t.
Definition whole q := match q with BigQ.Qz _ => true | BigQ.Qq _ d => BigN.eqb d 1 end.
Fixpoint factor primes q := match primes with
  | [] => match BigQ.compare q 1 with Eq => Base 1%bigQ | _ => root (Base q) end
  | p :: primes => let p := BigQ.Qz (BigZ.of_Z (Zpos p)) in
      let rest := BigQ.mul_norm q (BigQ.inv_norm p) in
      if whole rest then mul rationals levels (root (Base p)) (factor primes rest) else factor primes q end.
Definition exact_sqrt t := match exact_sign levels t, t with
  | Some Gt, Base q => factor [2; 3; 5; 7; 11; 13]%positive q
  | Some Gt, _ => root t
  | Some _, _ => Base 0%bigQ
  | None, _ => Unknown end.
Lemma root_ok t x : exactly t x -> 0 < x -> exactly (root t) (sqrt x).
Proof.
  intros. eapply means_ext; try (apply means_base; reflexivity); try eassumption; [lra|].
  rewrite ratio_0, ratio_1. lra.
Qed.
Lemma factor_ok primes : forall q, 0 < ratio q -> exactly (factor primes q) (sqrt (ratio q)).
Proof.
  induction primes as [|p primes IH]; intros q Q; cbn [factor].
  - pose proof (ratio_compare q 1) as C. destruct BigQ.compare; try (apply root_ok; now try constructor).
    constructor. rewrite ratio_1 in *. simpl in C. replace (ratio q) with 1 by lra. apply sqrt_1.
  - destruct whole; [|auto]. set (k := BigQ.Qz _).
    assert (0 < ratio k) by (unfold k; rewrite ratio_int; apply IZR_lt; now rewrite BigZ.spec_of_Z).
    assert (E : ratio (BigQ.mul_norm q (BigQ.inv_norm k)) = ratio q / ratio k).
    { unfold Rdiv. rewrite <- ratio_inv. unfold ratio. now rewrite (Qeq_eqR _ _ (BigQ.spec_mul_norm _ _)), Q2R_mult. }
    eapply means_eq. { apply mul_ok; [easy|apply root_ok; [now constructor|easy]|apply IH].
      rewrite E. now apply Rdiv_lt_0_compat. }
    rewrite E, <- sqrt_mult_alt by lra. f_equal. field. lra.
Qed.
Lemma exact_sqrt_ok t x : exactly t x -> exactly (exact_sqrt t) (sqrt x).
Proof.
  intros T. unfold exact_sqrt. destruct exact_sign as [c|] eqn:E; [|constructor].
  apply (exact_sign_ok _ _ _ _ T) in E. destruct c; simpl in E.
  1,2: constructor; rewrite ratio_0; apply sqrt_neg_0; lra.
  destruct t; try now apply root_ok. inversion T; subst. now apply factor_ok.
Qed.

(* [vm_compute] unfolds a cofixpoint only on demand, and keeps the result. *)
CoInductive lazy := Now (t : tower bigQ).
Local Set Warnings "-non-recursive".
CoFixpoint later (f : unit -> tower bigQ) := Now (f tt).
Definition coarse := 100%bigN.
Record num := Num { val :> R; rough : ball; kept : lazy;
  num_ok : holds coarse rough val /\ exactly (let (t) := kept in t) val }.
Definition form a := let (t) := kept a in t.

Local Obligation Tactic := intros;
  repeat match goal with a : num |- _ => destruct (num_ok a); revert dependent a end; intros; split.
Program Definition int z := let n := BigZ.of_Z z in
  Num (IZR z) (ball_int coarse n) (Now (Base (BigQ.Qz n))) _.
Next Obligation.
  all: replace (IZR z) with (real n) by (unfold real, n; now rewrite BigZ.spec_of_Z).
  - apply ball_int_ok. - constructor. now rewrite ratio_int.
Qed.
Program Definition num_opp (a : num) :=
  Num (- a) (ball_opp (rough a)) (later (fun _ => neg rationals (form a))) _.
Next Obligation. - now apply ball_opp_ok. - now apply neg_ok. Qed.
Program Definition num_add (a b : num) := Num (a + b) (ball_add (rough a) (rough b))
  (later (fun _ => add rationals levels (form a) (form b))) _.
Next Obligation. - now apply ball_add_ok. - now apply (add_ok rationals ratio rationals_ok levels). Qed.
Program Definition num_sub (a b : num) := Num (a - b) (ball_add (rough a) (ball_opp (rough b)))
  (later (fun _ => add rationals levels (form a) (neg rationals (form b)))) _.
Next Obligation.
  - now apply ball_add_ok, ball_opp_ok. - now apply (add_ok rationals ratio rationals_ok levels), neg_ok.
Qed.
Program Definition num_mul (a b : num) := Num (a * b) (ball_mul coarse (rough a) (rough b))
  (later (fun _ => mul rationals levels (form a) (form b))) _.
Next Obligation. - now apply ball_mul_ok. - now apply (mul_ok rationals ratio rationals_ok levels). Qed.
Program Definition num_div (a b : num) := Num (a / b) (ball_div coarse (rough a) (rough b))
  (later (fun _ => reduced (mul rationals levels (form a) (inverse levels (reduced (form b)))))) _.
Next Obligation.
  - now apply ball_div_ok.
  - now apply (reduced_ok (mul _ levels _ _)), (mul_ok rationals ratio rationals_ok levels), inverse_ok, reduced_ok.
Qed.
Program Definition sqrt' (a : num) :=
  Num (sqrt a) (ball_sqrt coarse (rough a)) (later (fun _ => exact_sqrt (reduced (form a)))) _.
Next Obligation. - now apply ball_sqrt_ok. - now apply exact_sqrt_ok, reduced_ok. Qed.

Definition sign a := match ball_sign (rough a) with Some c => Some c | None => exact_sign levels (form a) end.
Lemma sign_ok a c : sign a = Some c -> sign_is c a.
Proof.
  destruct (num_ok a). unfold sign. destruct ball_sign eqn:E; [|now apply exact_sign_ok].
  intros [= <-]. eapply ball_sign_ok; eassumption.
Qed.

Definition zero := int 0.
Definition one := int 1.
Definition two := int 2.
Definition positive' a := match sign a with Some Gt => true | _ => false end.
Definition nonneg' a := match sign a with Some (Gt | Eq) => true | _ => false end.
Definition zero' a := match sign a with Some Eq => true | _ => false end.
Definition lt' a b := positive' (num_sub b a).
Definition le' a b := nonneg' (num_sub b a).
Definition eq' a b := zero' (num_sub b a).
Definition less' a b := c <- sign (num_sub b a);; Some match c with Gt => true | _ => false end.
(* For choices that no proof depends on. It never needs an exact form. *)
Definition plainly a := match ball_sign (rough a) with Some Gt => true | _ => false end.

Declare Scope num_scope.
Delimit Scope num_scope with num.
Bind Scope num_scope with num.
Notation "# z" := (int z%Z) (at level 1, format "# z").
Notation "- a" := (num_opp a) : num_scope.
Infix "+" := num_add : num_scope.
Infix "-" := num_sub : num_scope.
Infix "*" := num_mul : num_scope.
Infix "/" := num_div : num_scope.
Notation "a <' b" := (lt' a%num b%num) (at level 70).
Notation "a <=' b" := (le' a%num b%num) (at level 70).
Notation "a =' b" := (eq' a%num b%num) (at level 70).
Arguments sqrt' a%num. Arguments less' (a b)%num. Arguments plainly a%num.
Ltac values := cbn [val int zero one two num_opp num_add num_sub num_mul num_div sqrt'] in *.

Local Ltac by_sign := unfold lt', le', eq', less', positive', nonneg', zero';
  destruct sign as [[]|] eqn:E; try easy; apply sign_ok in E; simpl in E.
Lemma positive_ok a : positive' a = true -> 0 < a. Proof. by_sign; lra. Qed.
Lemma nonneg_ok a : nonneg' a = true -> 0 <= a. Proof. by_sign; lra. Qed.
Lemma zero_ok a : zero' a = true -> val a = 0. Proof. by_sign; lra. Qed.
Lemma lt_ok a b : (a <' b) = true -> a < b. Proof. by_sign; lra. Qed.
Lemma le_ok a b : (a <=' b) = true -> a <= b. Proof. by_sign; lra. Qed.
Lemma eq_ok a b : (a =' b) = true -> val a = b. Proof. by_sign; lra. Qed.
Lemma less_ok a b : agrees (less' a b) (a <? b).
Proof. by_sign; apply agrees_now; now order. Qed.
Global Opaque sign.
Ltac facts := parts; repeat match goal with
  | H : (_ <' _) = true |- _ => apply lt_ok in H
  | H : (_ <=' _) = true |- _ => apply le_ok in H
  | H : (_ =' _) = true |- _ => apply eq_ok in H end; values.

Definition max' a b := if a <' b then b else a.
Definition min' a b := if a <' b then a else b.
Lemma max_ok (a b : num) t : a <= t -> b <= t -> max' a b <= t.
Proof. unfold max'. now destruct lt'. Qed.
Lemma min_ok (P : R -> Prop) (a b : num) : P a -> P b -> P (min' a b).
Proof. unfold min'. now destruct lt'. Qed.
