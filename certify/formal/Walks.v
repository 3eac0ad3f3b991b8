(* A state gives each robot a numbered place, and a step moves one robot to a neighbouring place.
   A flood finds a set of states that is closed under steps. No continuous motion leaves such a set. *)
From Coq Require Export Permutation.
From Coq Require Import PArith FSetPositive.
Require Export Basics.

Notation place := BinNums.positive.
Notation state := (list place).

(** The flood *)

(* A state's key in a set. Each digit is marked, so that no two states have the same key. *)
Fixpoint prefix (c rest : place) := match c with
  xH => xO rest | xO c => xI (xO (prefix c rest)) | xI c => xI (xI (prefix c rest)) end.
Definition key : state -> place := fold_right prefix xH.
Lemma key_unique l : forall k, key l = key k -> l = k.
Proof.
  assert (P : forall c d x y, prefix c x = prefix d y -> c = d /\ x = y).
  { induction c; intros [d|d|] x y [= E]; try easy; now destruct (IHc _ _ _ E) as [-> ->]. }
  induction l as [|c l IH]; intros [|d k]; [easy|now destruct d|now destruct c|].
  now intros [-> ->%IH]%P.
Qed.

Section Flood.
Variables (next : state -> list state) (goal : state -> bool).
Definition visit l '(todo, seen) := let k := key l in
  if PositiveSet.mem k seen then (todo, seen) else (l :: todo, PositiveSet.add k seen).
Fixpoint flood fuel todo seen := match todo, fuel with
  | [], _ => true
  | _, O => false
  | l :: todo, S fuel => negb (goal l) &&&
      let (todo, seen) := fold_right visit (todo, seen) (next l) in flood fuel todo seen end.

Lemma visit_ok todo seen ls : let (todo', seen') := fold_right visit (todo, seen) ls in incl todo todo' /\
  forall l, In l ls \/ PositiveSet.In (key l) seen' -> In l todo' \/ PositiveSet.In (key l) seen.
Proof.
  induction ls as [|k ls IH]; cbn [fold_right]. { split; [apply incl_refl|simpl; tauto]. }
  destruct fold_right as [todo' seen'], IH as [I H]. cbn [visit].
  destruct (PositiveSet.mem (key k) seen') eqn:M; (split; [auto with datatypes|]).
  - intros l [[<-|]|]; auto.
  - intros l [[<-|]|[<-%key_unique|]%PositiveSet.add_spec]; simpl; auto; destruct (H l); auto.
Qed.
Lemma flood_ok fuel : forall todo seen, flood fuel todo seen = true ->
  exists reached : state -> Prop, (forall l, In l todo -> reached l) /\ forall l, reached l ->
    goal l = false /\ forall k, In k (next l) -> reached k \/ PositiveSet.In (key k) seen.
Proof.
  induction fuel as [|fuel IH]; intros [|l todo] seen; try easy; try now exists (fun _ => False).
  cbn [flood]. intros [G%negb_true_iff F]%both. pose proof (visit_ok todo seen (next l)) as V.
  destruct fold_right as [todo' seen'], V as [I V], (IH _ _ F) as (reached & T & C).
  exists (fun k => l = k \/ reached k). split. { intros k [|]; auto. }
  intros k [<-|[H N]%C]; (split; [easy|]); intros j J; [|destruct (N j J); [auto|]]; destruct (V j); auto.
Qed.
End Flood.

(** Steps *)

Section Steps.
Variables (ordered : bool) (neighbours : place -> list place) (clash : place -> place -> bool).
Definition closed_under_steps (reached : state -> Prop) := forall before c after d,
  reached (before ++ c :: after) -> In d (neighbours c) ->
  (forall e, In e (before ++ after) -> clash d e = false) -> reached (before ++ d :: after).

(* The states of unlabeled robots are kept sorted. *)
Fixpoint insert c l := match l with
  [] => [c] | d :: rest => if Pos.leb c d then c :: l else d :: insert c rest end.
Definition tidy l := if ordered then l else fold_right insert [] l.
Definition alike (l k : state) := if ordered then l = k else Permutation l k.
Lemma tidy_alike l k : alike l k -> alike l (tidy k).
Proof.
  unfold alike, tidy. destruct ordered; [easy|]. intros ->. induction k as [|c k IH]; [easy|].
  cbn [fold_right]. rewrite IH at 1. generalize (fold_right insert [] k). clear.
  induction l as [|d l IH]; [easy|]. simpl. destruct Pos.leb; [easy|]. rewrite <- IH. apply perm_swap.
Qed.

Fixpoint steps before l := match l with [] => [] | c :: after => let others := before ++ after in
  map (fun d => tidy (before ++ d :: after))
    (filter (fun d => negb (some (clash d) others)) (neighbours c)) ++ steps (before ++ [c]) after end.
Lemma steps_ok c d after middle : In d (neighbours c) -> forall before,
  (forall e, In e (before ++ middle ++ after) -> clash d e = false) ->
  In (tidy (before ++ middle ++ d :: after)) (steps before (middle ++ c :: after)).
Proof.
  intros N. induction middle as [|b middle IH]; intros before C; cbn [app steps]; apply in_or_app.
  - left. apply in_map_iff. exists d. split; [easy|]. apply filter_In. split; [easy|].
    destruct some eqn:E; [|easy]. apply some_ok in E as (e & I%C & E). congruence.
  - right. specialize (IH (before ++ [b])). rewrite <- !app_assoc in IH. now apply IH.
Qed.

Definition no_walk goal fuel first := flood (steps []) goal fuel [tidy first] PositiveSet.empty.
Lemma no_walk_ok goal fuel first : no_walk goal fuel first = true -> exists reached,
  closed_under_steps reached /\ reached first /\ forall l, reached l -> exists k, alike l k /\ goal k = false.
Proof.
  intros (reached & F & C)%flood_ok. exists (fun l => exists k, alike l k /\ reached k). repeat split.
  - intros before c after d (k & A & [_ K]%C) N O.
    assert (exists b a, k = b ++ c :: a /\ incl (b ++ a) (before ++ after) /\
      alike (before ++ d :: after) (b ++ d :: a)) as (b & a & -> & I & L).
    { unfold alike in *. destruct ordered. { exists before, after. auto using incl_refl. }
      destruct (in_split c k (Permutation_in _ A (in_elt _ _ _))) as (b & a & ->).
      apply Permutation_app_inv in A. exists b, a. repeat split; [|now apply Permutation_elt].
      intros e. now apply Permutation_in. }
    exists (tidy (b ++ d :: a)). split; [now apply tidy_alike|].
    destruct (K _ (steps_ok c d a b N [] (fun e E => O e (I e E)))) as [|E]; [easy|].
    now apply PositiveSet.empty_1 in E.
  - exists (tidy first). split; [|apply F; now left]. apply tidy_alike. unfold alike. now destruct ordered.
  - intros l (k & A & [G _]%C). eauto.
Qed.

(** A motion is a walk *)

Variables (robots : list nat) (sits : R -> nat -> place -> Prop) (reached : state -> Prop).
Hypotheses (distinct : NoDup robots) (closure : closed_under_steps reached).
(* Each robot always sits somewhere, perhaps in several places. These are then joined by steps.
   Where it sits just before or after an instant, it also sits at that instant. *)
Hypothesis seated : forall t i, In i robots -> exists c, sits t i c.
Hypothesis joined : forall t i (P : place -> Prop),
  (forall c d, sits t i d -> In d (neighbours c) -> P c -> P d) ->
  forall c d, sits t i c -> sits t i d -> P c -> P d.
Hypothesis lasting : forall t i, In i robots -> near t (fun x => forall c, sits x i c -> sits t i c).
Hypothesis no_clash : forall t i j c d, In i robots -> In j robots -> i <> j ->
  sits t i c -> sits t j d -> clash c d = false.

Definition seating t (a : nat -> place) := forall i, In i robots -> sits t i (a i).
Lemma some_seating t : exists a, seating t a.
Proof.
  unfold seating. generalize (seated t). clear. induction robots as [|i l IH]; intros H.
  { now exists (fun _ => xH). }
  destruct IH as [a A], (H i) as [c C]; auto with datatypes.
  exists (fun j => if Nat.eq_dec i j then c else a j). intros j J.
  destruct Nat.eq_dec as [<-|], J; auto; easy.
Qed.
Lemma reseat t a b : seating t a -> seating t b -> reached (map a robots) -> reached (map b robots).
Proof.
  intros A B. enough (K : forall todo moved, robots = moved ++ todo ->
    reached (map b moved ++ map a todo) -> reached (map b robots)) by now apply (K robots []).
  induction todo as [|i todo IH]; intros moved E H. { now rewrite E, map_app. }
  apply (IH (moved ++ [i])); [now rewrite <- app_assoc|]. rewrite map_app, <- app_assoc.
  assert (I : In i robots) by (rewrite E; apply in_elt).
  assert (O : forall j, In j (moved ++ todo) -> In j robots /\ i <> j).
  { intros j J. rewrite E in distinct |- *. split; [rewrite in_app_iff in *; simpl; tauto|].
    intros <-. now apply NoDup_remove_2 in distinct. }
  apply (joined t i (fun c => reached (map b moved ++ c :: map a todo))) with (c := a i); auto.
  intros c d D N K. apply (closure _ c _ _ K N).
  intros e [(j & <- & J)%in_map_iff|(j & <- & J)%in_map_iff]%in_app_or;
    destruct (O j); auto with datatypes; apply (no_clash t i j); auto.
Qed.
Theorem stays_walking t u a b : seating t a -> seating u b -> reached (map a robots) -> reached (map b robots).
Proof.
  intros A B H. revert b B.
  apply (connected (fun t => forall b, seating t b -> reached (map b robots))) with t;
    [|intros b B; now apply (reseat t a)].
  clear t u a A H. intros t. apply (near_with _ _ _ (near_list t _ robots (lasting t))), near_all.
  intros x L. assert (K : forall a, seating x a -> seating t a) by (unfold seating; auto).
  split; [|auto]. intros H b B. destruct (some_seating x) as [a A]. apply (reseat t a); auto.
Qed.
End Steps.
