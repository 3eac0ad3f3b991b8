(* Where a robot's own moves take it. *)
Require Export Shapes.

Record move' := Move' { begins' : num; ends' : num; next' : point'; about' : option point' }.
Coercion real_move m := Move (begins' m) (ends' m) (next' m) (option_map real_point (about' m)).

Inductive course := Rest (p : point') | Go (a b : num) (e : edge').
Definition on c t (p : point) := match c with
  Rest q => p = q | Go a b e => a <= t < b /\ p = along e ((t - a) / (b - a)) end.
Definition trace c (time : fn) := match c with
  Rest p => still p | Go a b e => moving e ((time - !a) * !(one / (b - a))) end.
Definition course_box c d := match c with Rest p => capsule p p d | Go _ _ e => box_of e d end.
Lemma trace_ok c (time : fn) u p : on c (time u) p -> shows (trace c time) u p.
Proof.
  destruct c as [q|a b e]; [intros ->; apply still_ok|]. intros [_ ->].
  replace (_ / _) with (((time - !a) * !(one / (b - a)))%fn u); [apply moving_ok|]. simpl. lra.
Qed.
Lemma course_box_ok c (d : num) t p : on c t p -> covers (course_box c d) p d.
Proof.
  destruct c as [q|a b e]; [intros ->; apply point_box|]. intros [T ->]. apply box_ok.
  assert (t - a = (t - a) / (b - a) * (b - a)) by (field; lra). nra.
Qed.

(* An arc may touch something in its middle, which polynomials settle slowly. Mostly its whole circle
   is then clear, so that is tried first: [test] gets the centre and the radius. *)
Definition by_circle c (test : point' -> num -> claim) := match c with
  Go _ _ (Edge' a _ (Some o)) => always (reason (test o (distance' a o))) | _ => false end.
Lemma by_circle_ok c test t p : by_circle c test = true -> on c t p ->
  exists (o : point') (r : num), distance p o = r /\ says (test o r) 0.
Proof.
  destruct c as [|? ? [a b [o|]]]; try discriminate. intros H [_ ->]. exists o, (distance' a o).
  split; [apply (on_circle a b o)|]. apply claim_ok, always_ok; [exact H|lra].
Qed.
Definition beyond c q d := by_circle c (fun o r => apart (still o) (still q) (d + r)).
Lemma beyond_ok c (q : point') (d : num) t p : beyond c q d = true -> on c t p -> d <= distance p q.
Proof.
  intros H O. destruct (by_circle_ok _ _ _ _ H O) as (o & r & R & A).
  eapply apart_ok in A; [|apply still_ok..]. pose proof (triangle o p q). rewrite distance_sym in R. values. lra.
Qed.

Record leg := Leg { since : num; until : num; path : course }.
Definition clip a b c := if b <=' a then [] else [Leg a b c].
Definition has (ls : list leg) t p := exists l, In l ls /\ since l <= t < until l /\ on (path l) t p.
Lemma clip_ok (a b : num) c t : a <= t < b -> clip a b c = [Leg a b c].
Proof. unfold clip. destruct le' eqn:E; [|easy]. facts. lra. Qed.

Fixpoint legs (horizon now : num) here ms := match ms with
  | [] => [Leg now horizon (Rest here)]
  | m :: rest => clip now (begins' m) (Rest here) ++
      Leg (begins' m) (ends' m) (Go (begins' m) (ends' m) (Edge' here (next' m) (about' m))) ::
      legs horizon (ends' m) (next' m) rest end.
Lemma legs_ok (horizon : num) t ms : forall (now : num) (here : point'), now <= t < horizon ->
  has (legs horizon now here ms) t (follow here (map real_move ms) t).
Proof.
  induction ms as [|m ms IH]; intros now here T; cbn [legs follow map real_move begins ends next about].
  - eexists. split; [now left|easy].
  - order.
    + rewrite (clip_ok _ _ _ t) by lra. eexists. split; [now left|]. now simpl.
    + eexists. split; [apply in_elt|]. now simpl.
    + destruct (IH (ends' m) (next' m)) as (l & ? & ?); [lra|]. exists l. auto with datatypes.
Qed.

(* Whether a claim about a robot holds from a to b. *)
Definition during ls (a b : num) (test : body -> claim) := every (fun l =>
  (until l <=' a) ||| (b <' since l) |||
  throughout (max' a (since l)) (min' b (until l)) (fun time => test (trace (path l) time))) ls.
Lemma during_ok ls (a b : num) test t p : during ls a b test = true -> has ls t p -> a <= t <= b ->
  exists body u, shows body u p /\ says (test body) u.
Proof.
  intros H (l & I & L & O) T. apply (every_ok _ _ H), either in I as [[|]%either|I]; try (facts; lra).
  apply (throughout_ok _ _ _ t) in I as (time & u & <- & S); [eauto using trace_ok|].
  split; [apply max_ok|apply (min_ok (Rle t))]; lra.
Qed.

Definition keeps ls a b q d := during (filter (fun l => (until l <=' a) ||| (b <' since l) |||
  negb (beyond (path l) q d)) ls) a b (fun m => apart m (still q) d).
Lemma keeps_ok ls (a b : num) (q : point') (d : num) t p :
  keeps ls a b q d = true -> has ls t p -> a <= t <= b -> d <= distance p q.
Proof.
  intros H (l & I & L & O) T. destruct (beyond (path l) q d) eqn:B; [eapply beyond_ok; eassumption|].
  eapply during_ok with (t := t) (p := p) in H as (m & u & S & A); [eauto using apart_ok, still_ok| |easy].
  exists l. split; [|easy]. apply filter_In. rewrite B. split; [easy|]. now destruct (_ ||| (b <' since l)).
Qed.

(* The moves come in order, are over by [last], and each arc ends where it says. *)
Definition arrives a b about := match about with None => true | Some c =>
  let v := minus' a c in let w := minus' b c in
  (dot' v v =' dot' w w) &&& (zero <' dot' v v + dot' v w) end.
Fixpoint orderly (last now : num) here ms := match ms with
  | [] => now <=' last
  | m :: rest => (now <=' begins' m) &&& (begins' m <' ends' m) &&& arrives here (next' m) (about' m) &&&
      orderly last (ends' m) (next' m) rest end.
Definition final (here : point') ms := fold_left (fun _ => next') ms here.

Lemma arrives_ok (a b : point') c : arrives a b c = true -> along (Edge' a b c) 1 = b.
Proof.
  destruct c as [c|]; cbn [arrives]; intros; [facts; now apply (arc_end a b c)|].
  apply same_point; simpl; ring.
Qed.
Lemma orderly_ok (last : num) ms : forall (now : num) (here : point'), orderly last now here ms = true ->
  let f := follow here (map real_move ms) in now <= last /\
  (forall t, t <= now -> f t = here) /\ (forall t, last <= t -> f t = final here ms) /\ forall t, steady f t.
Proof.
  induction ms as [|m ms IH]; intros now here H; cbn [orderly] in H.
  { facts. do 3 (split; [easy|]). apply (steady_still here). }
  apply both in H as [[H A%arrives_ok]%both (L & B & F & S)%IH]. facts.
  cbn [follow map real_move begins ends next about]. change (Edge here _ _) with
    (real_edge (Edge' here (next' m) (about' m))).
  assert (Z : along (Edge' here (next' m) (about' m)) ((begins' m - begins' m) / (ends' m - begins' m)) = here).
  { replace (_ / _) with 0 by lra. apply along_0. }
  split; [lra|]. split; [|split]; intros t.
  - intros. order; [easy|]. now replace t with (val (begins' m)) by lra.
  - intros. order. now apply F.
  - apply glue_at; [apply steady_still| |now order]. apply glue_at; [|apply S|].
    + apply steady_along. continuous.
    + rewrite B, <- A by lra. f_equal. field. lra.
Qed.
