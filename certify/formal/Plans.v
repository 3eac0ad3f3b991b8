(* The checker of plans, and the theorem that it is sound. *)
From Coq Require FunctionalExtensionality.
Require Export Yields.

Fixpoint pairwise {A} (f : A -> A -> bool) l :=
  match l with [] => true | a :: l => every (f a) l &&& pairwise f l end.
Lemma pairwise_ok {A} (f : A -> A -> bool) l : pairwise f l = true ->
  forall a b, In a l -> In b l -> a = b \/ f a b = true \/ f b a = true.
Proof. induction l; [easy|]. intros [E P]%both x y [<-|] [<-|]; eauto using every_ok. Qed.

Section Plan.
Variables (s : scene') (p : plan') (last : num).
Notation reach := (reach s).
Notation sound := (sound s p last).
Notation rest := (rest s p).

Definition listed i (y : yield') := existsb (Nat.eqb i) (members' y).
Lemma listed_ok i y : listed i y = true -> In i (members' y).
Proof. now intros (j & ? & ->%Nat.eqb_eq)%existsb_exists. Qed.

(* A robot's position under some of the yields. Those that list it must not overlap in time. *)
Fixpoint under i (ys : list yield') t := match ys with [] => travel s p i t | y :: ys =>
  if listed i y && (opens' y <? t) && (t <? closes' y) then pushed s p y i t else under i ys t end.
Definition spaced i ys :=
  pairwise (fun y z => (closes' z <=' opens' y) ||| (closes' y <=' opens' z)) (filter (listed i) ys).

Lemma position_under i : position s p i = under i (yields' p).
Proof.
  apply FunctionalExtensionality.functional_extensionality. intros t. unfold position.
  cbn [real_plan yields]. induction (yields' p) as [|y ys IH]; [easy|]. cbn [map fold_right under]. now rewrite IH.
Qed.
Lemma under_idle i t ys : (forall z, In z ys -> listed i z = true -> t <= opens' z \/ closes' z <= t) ->
  under i ys t = travel s p i t.
Proof.
  induction ys as [|z ys IH]; [easy|]. intros H. cbn [under]. rewrite IH by auto with datatypes.
  specialize (H z (in_eq _ _)). destruct listed; [|easy]. specialize (H eq_refl). now order.
Qed.
Lemma spaced_cons i y ys : spaced i (y :: ys) = true -> spaced i ys = true /\ (sound y -> listed i y = true ->
  forall t : R, t = opens' y \/ t = closes' y -> pushed s p y i t = under i ys t).
Proof.
  unfold spaced. cbn [filter]. destruct (listed i y) eqn:L; [|easy]. intros [E P]%both.
  split; [easy|]. intros S _ t T. pose proof (proj1 S).
  rewrite under_idle; [apply (pushed_ends s p last); auto using listed_ok; lra|].
  intros z I Z. pose proof (every_ok _ _ E z (proj2 (filter_In _ _ _) (conj I Z))) as O. cbv beta in O.
  apply either in O as [|]; facts; lra.
Qed.
Lemma under_steady i t ys : (forall j, steady (travel s p j) t) -> Forall sound ys -> spaced i ys = true ->
  steady (under i ys) t.
Proof.
  intros C. induction 1 as [|y ys S _ IH]; [intros _; apply C|]. intros [U%IH E]%spaced_cons. cbn [under]. apply glue.
  destruct (listed i y) eqn:L; [|right; left; split; [now apply near_all|easy]].
  assert (P : opens' y <= t <= closes' y -> steady (pushed s p y i) t).
  { intros. apply (pushed_steady s p last); auto using listed_ok. }
  pose proof (proj1 S). specialize (E S eq_refl t).
  assert (opens' y < t < closes' y \/ (t < opens' y \/ closes' y < t) \/ t = opens' y \/ t = closes' y)
    as [|[|]] by lra; [left|right; left|right; right; split; [apply P; lra|auto]].
  all: split; [|easy || (apply P; lra)].
  all: apply (near_with _ _ _ (near_side (opens' y) t)), (near_with _ _ _ (near_side (closes' y) t)), near_all.
  all: intros; now order.
Qed.

(* A stint is a leg of one robot, perhaps in a yield whose leader keeps to one course. *)
Record stint := Stint { owner : nat; core :> leg; shoved : option (yield' * course) }.
Definition cut (st : stint) a b := map (fun l => Stint (owner st) l (shoved st)) (clip a b (path st)).
Fixpoint stints i ys := match ys with
  | [] => map (fun l => Stint i l None) (legs_of s p last i)
  | y :: ys => if listed i y then let home := Rest (rest y i) in
      flat_map (fun l => map (fun own => Stint i own (Some (y, path l)))
        (clip (max' (opens' y) (since l)) (min' (closes' y) (until l)) home)) (legs_of s p last (leader' y)) ++
      flat_map (fun st : stint => cut st (since st) (min' (until st) (opens' y)) ++
        cut st (max' (since st) (closes' y)) (until st)) (stints i ys)
    else stints i ys end.
Definition fits (st : stint) t q := let i := owner st in
  since st <= t < until st /\ on (path st) t (travel s p i t) /\ match shoved st with
  | None => q = travel s p i t
  | Some (y, c) => sound y /\ In i (members' y) /\ opens' y <= t <= closes' y /\
      q = pushed s p y i t /\ on c t (travel s p (leader' y) t) end.

Lemma stints_ok i t ys : 0 <= t <= last -> Forall sound ys -> spaced i ys = true ->
  exists st, In st (stints i ys) /\ owner st = i /\ fits st t (under i ys t).
Proof.
  intros T. induction 1 as [|y ys S _ IH]; cbn [stints under].
  { destruct (legs_of_ok s p last i t T) as (l & I & L & O). exists (Stint i l None).
    split; [now apply (in_map (fun l => Stint i l None))|easy]. }
  intros [(st & I & O & F)%IH E]%spaced_cons. destruct (listed i y) eqn:L; [|eauto].
  specialize (E S eq_refl t). apply listed_ok in L.
  assert (opens' y <= t < closes' y \/ t < opens' y \/ closes' y <= t) as [N|N] by lra.
  - destruct (legs_of_ok s p last (leader' y) t T) as (l & J & K & C).
    assert (W : max' (opens' y) (since l) <= t < min' (closes' y) (until l)).
    { split; [apply max_ok|apply (min_ok (Rlt t))]; lra. }
    eexists. split. { apply in_or_app. left. apply in_flat_map. exists l.
      rewrite (clip_ok _ _ _ t W). split; [easy|now left]. }
    split; [easy|]. split; [exact W|]. split; [apply S; [easy|lra]|]. cbn [shoved owner].
    repeat (split; [easy || lra|]). split; [|easy]. order; try easy; symmetry; apply E; lra.
  - replace (if _ && _ then _ else _) with (under i ys t) by now order. destruct F as [K F].
    assert (exists a b : num, a <= t < b /\ forall x, In x (cut st a b) -> In x
      (cut st (since st) (min' (until st) (opens' y)) ++ cut st (max' (since st) (closes' y)) (until st)))
      as (a & b & W & H).
    { destruct N; do 2 eexists; (split; [|intros x H'; apply in_or_app]); [|left|..|right]; try exact H'.
      - split; [|apply (min_ok (Rlt t))]; lra. - split; [apply max_ok|]; lra. }
    exists (Stint (owner st) (Leg a b (path st)) (shoved st)). split; [|easy].
    apply in_or_app. right. apply in_flat_map. exists st. split; [easy|]. apply H.
    unfold cut. rewrite (clip_ok _ _ _ t W). now left.
Qed.

(* A robot is within its slack of the stint's course. Where that is too coarse, it is placed exactly. *)
Definition slack st := match shoved st with Some (y, _) => deepest y | None => zero end.
Definition of_stint (st : stint) time goal := match shoved st with
  | Some (y, c) => of_member s p y (owner st) (since st) (until st) c time goal
  | None => goal (trace (path st) time) end.
Lemma slack_ok st t q : fits st t q -> distance q (travel s p (owner st) t) <= slack st.
Proof.
  intros (_ & _ & F). unfold slack. destruct (shoved st) as [[y c]|].
  - destruct F as (? & ? & ? & -> & _). now apply (pushed_near s p last).
  - subst. now rewrite distance_self; right.
Qed.
Lemma of_stint_ok st (time : fn) goal u q : says (of_stint st time goal) u -> fits st (time u) q ->
  exists b, shows b u q /\ says (goal b) u.
Proof.
  unfold of_stint. intros H (T & O & F). destruct (shoved st) as [[y c]|]; [|subst; eauto using trace_ok].
  destruct F as (? & ? & ? & -> & ?). eapply of_member_ok; eauto. lra.
Qed.

(* That is slow, so a few likely times are tried first: a false claim mostly fails at one of them. *)
Definition deepest_time (st : stint) := match shoved st with
  Some (y, Go a b e) => [a + (b - a) * spot e (rest y (owner st))]%num | _ => [] end.
Definition probed times (a b : num) (c : fn -> claim) :=
  every (fun t => (t <' a) ||| (b <' t) ||| always (reason (c !t))) (times ++ [a; b]) &&& throughout a b c.

Definition wall_check (st : stint) (w : wall) := let d := (radius' s + snd w)%num in
  by_circle (path st) (fun o r => off_edge (still o) (fst w) (d + slack st + r)) |||
  (throughout (since st) (until st) (fun t => off_edge (trace (path st) t) (fst w) (d + slack st)) |||
  probed (deepest_time st) (since st) (until st) (fun t => of_stint st t (fun b => off_edge b (fst w) d))).
Lemma wall_ok st w t q : wall_check st w = true -> fits st t q -> clears w (radius' s) q.
Proof.
  intros H F v V. pose proof F as (T & O & _). apply either in H as [H|H].
  { destruct (by_circle_ok _ _ _ _ H O) as (o & r & R & A). eapply off_edge_ok in A; [|apply still_ok|exact V].
    apply slack_ok in F. rewrite distance_sym in F, R. pose proof (triangle o (travel s p (owner st) t) q).
    pose proof (triangle o q (along (fst w) v)). values. lra. }
  apply either in H as [H|[_ H]%both]; apply (throughout_ok _ _ _ t) in H as (time & u & <- & H); try lra.
  - eapply off_edge_ok in H; [|apply trace_ok, O|exact V]. apply slack_ok in F. rewrite distance_sym in F.
    pose proof (triangle (travel s p (owner st) (time u)) q (along (fst w) v)). values. lra.
  - destruct (of_stint_ok _ _ _ _ _ H F) as (b & B & G). exact (off_edge_ok _ _ _ _ _ _ G B V).
Qed.

Definition by_lemma (a b : stint) := match shoved a, shoved b with
  | Some (y, _), None => Nat.eqb (leader' y) (owner b)
  | Some (y, _), Some (z, _) => let c := (one - taper' y)%num in
      Nat.eqb (leader' y) (leader' z) &&& (if list_eq_dec Nat.eq_dec (members' y) (members' z) then true else false) &&&
      (taper' y =' taper' z) &&&
      let d := squared' (rest y (owner a)) (rest y (owner b)) in let wide := (reach + deepest y)%num in
      (wide * wide <=' d) ||| (reach * reach <=' c * c * d)
  | _, _ => false end.
Lemma by_lemma_ok a b t q r : by_lemma a b = true -> fits a t q -> fits b t r -> reach <= distance q r.
Proof.
  unfold by_lemma. intros H (_ & _ & A) (_ & _ & B). destruct (shoved a) as [[y c]|]; [|easy].
  destruct A as (S & I & T & -> & _). destruct (shoved b) as [[z c']|].
  2: { apply Nat.eqb_eq in H. subst. rewrite <- H. now apply (pushed_leader s p last). }
  destruct B as (_ & J & _ & -> & _). destruct list_eq_dec as [M|]; [|now destruct Nat.eqb].
  apply both in H as [[[H%Nat.eqb_eq _]%both C%eq_ok]%both D]. rewrite <- M in J.
  replace (pushed s p z (owner b) t) with (pushed s p y (owner b) t).
  2: { unfold pushed. cbn [real_yield leader members taper]. now rewrite H, M, C. }
  eapply Rle_trans; [|now apply (pushed_pair s p last)].
  rewrite (proj1 (proj2 S _ t I T)), (proj1 (proj2 S _ t J T)). pose proof (proj1 S).
  measure (rest y (owner a)) (rest y (owner b)). cbv zeta in D.
  set (d := distance _ _) in *. assert (0 <= (1 - taper' y) * d) by nra.
  apply either in D as [D|D]; facts;
    change (val (squared' ?a ?b)) with (dot (a -. b) (a -. b)) in D;
    [assert (reach + deepest y <= d) by nra|assert (reach <= (1 - taper' y) * d) by nra]; extremes; lra.
Qed.

Definition by_shortcut (a b : stint) := by_lemma a b |||
  match path b with Rest q => beyond (path a) q (reach + slack a + slack b) | _ => false end.
Lemma by_shortcut_ok a b t q r : by_shortcut a b = true -> fits a t q -> fits b t r -> reach <= distance q r.
Proof.
  intros [H|H]%either A B; [eapply by_lemma_ok; eassumption|].
  pose proof A as (_ & OA & _). pose proof B as (_ & OB & _). destruct (path b) as [z|]; [|easy].
  pose proof (beyond_ok _ _ _ _ _ H OA). apply slack_ok in A, B. rewrite distance_sym in A.
  cbn [on] in OB. rewrite OB in B. pose proof (triangle (travel s p (owner a) t) q z).
  pose proof (triangle q r z). values. lra.
Qed.

Definition pair_check (a b : stint) := (until a <=' since b) ||| (until b <=' since a) |||
  by_shortcut a b ||| by_shortcut b a |||
  let lo := max' (since a) (since b) in let hi := min' (until a) (until b) in
  throughout lo hi (fun t => apart (trace (path a) t) (trace (path b) t) (reach + slack a + slack b)) |||
  probed (deepest_time a ++ deepest_time b) lo hi
    (fun t => of_stint a t (fun x => of_stint b t (fun y => apart x y reach))).
Lemma pair_ok a b t q r : pair_check a b = true -> fits a t q -> fits b t r -> reach <= distance q r.
Proof.
  intros H A B. pose proof A as (TA & OA & _). pose proof B as (TB & OB & _).
  assert (max' (since a) (since b) <= t <= min' (until a) (until b)).
  { split; [apply max_ok|apply (min_ok (Rle t))]; lra. }
  apply either in H as [[[[|]%either|]%either|]%either|[H|[_ H]%both]%either]; try (facts; lra).
  { eapply by_shortcut_ok; eassumption. } { rewrite distance_sym. eapply by_shortcut_ok; eassumption. }
  all: apply (throughout_ok _ _ _ t) in H as (time & u & <- & H); [|easy].
  - eapply apart_ok in H; [|apply trace_ok; eassumption..]. apply slack_ok in A, B. rewrite distance_sym in A.
    pose proof (triangle (travel s p (owner a) (time u)) q (travel s p (owner b) (time u))).
    pose proof (triangle q r (travel s p (owner b) (time u))). values. lra.
  - destruct (of_stint_ok _ _ _ _ _ H A) as (x & ? & G). destruct (of_stint_ok _ _ _ _ _ G B) as (y & ? & ?).
    eapply apart_ok; eassumption.
Qed.

Definition boxed (st : stint) := (st, course_box (path st) (radius' s + slack st), span (since st) (until st)).
Lemma boxed_ok st t q : fits st t q -> covers (snd (fst (boxed st))) q (radius' s) /\ within (snd (boxed st)) t.
Proof.
  intros F. pose proof F as (T & O & _). split; [|apply span_ok; extremes; lra].
  exact (covers_near _ _ _ _ _ (course_box_ok _ (radius' s + slack st) _ _ O) (slack_ok _ _ _ F)).
Qed.

Definition home i := final (start' s i) (agenda p i).
Fixpoint index q l := match l with [] => O | r :: l => if same' q r then O else S (index q l) end.
Definition goal i := if labeled' s then i else index (home i) (targets' s).

Definition plan_check := let robots := seq 0 (count s) in
  (zero <' radius' s) &&& (zero <=' last) &&& Nat.leb (length (moves' p)) (count s) &&&
  every (fun i => orderly last zero (start' s i) (agenda p i) &&& spaced i (yields' p) &&&
    Nat.ltb (goal i) (length (targets' s)) &&& same' (home i) (target' s (goal i)) &&& free' s (start' s i)) robots &&&
  every (yield_check s p last) (yields' p) &&&
  let all := map boxed (flat_map (fun i => stints i (yields' p)) robots) in
  every (fun w => let b := box_of (fst w) (snd w) in
    (zero <=' snd w) &&& every (fun '(st, a, _) => separate a b ||| wall_check st w) all) (walls s) &&&
  pairwise (fun '(a, x, t) '(b, y, u) =>
    disjoint t u ||| separate x y ||| Nat.eqb (owner a) (owner b) ||| pair_check a b) all.

Theorem plan_sound : plan_check = true -> valid s p.
Proof.
  intros [[[[[R%lt_ok L%le_ok]%both N%Nat.leb_le]%both each]%both Y]%both [W P]%both]%both. values.
  pose proof (every_below _ _ each) as E. cbv beta in E. clear each.
  assert (S : Forall sound (yields' p)) by (apply Forall_forall; eauto using yield_ok, every_ok).
  assert (O : forall i, orderly last zero (start' s i) (agenda p i) = true \/ agenda p i = []).
  { intros i. destruct (le_lt_dec (count s) i) as [|H%E]; [right; apply nth_overflow; lia|parts; auto]. }
  assert (M : forall i, (forall t, t <= 0 -> travel s p i t = start' s i) /\
    (forall t, last <= t -> travel s p i t = home i) /\ forall t, steady (travel s p i) t).
  { intros i. rewrite travel_ok. unfold home. destruct (O i) as [H| ->]; [apply (orderly_ok _ _ _ _ H)|].
    do 2 (split; [easy|]). apply (steady_still (start' s i)). }
  assert (idle : forall i t, t <= 0 \/ last <= t -> position s p i t = travel s p i t).
  { intros i t T. rewrite position_under. apply under_idle. intros z Z _.
    destruct (proj1 (Forall_forall _ _) S z Z). lra. }
  assert (before : forall i t, t <= 0 -> position s p i t = start' s i) by (intros; rewrite idle; [apply M|]; auto).
  assert (after : forall i t, last <= t -> position s p i t = home i) by (intros; rewrite idle; [apply M|]; auto).
  assert (now : forall t, exists t', forall i, robot s i -> exists st, owner st = i /\ fits st t' (position s p i t) /\
    In (boxed st) (map boxed (flat_map (fun i => stints i (yields' p)) (seq 0 (count s))))).
  { intros t. assert (exists t', 0 <= t' <= last /\ forall i, position s p i t = position s p i t') as (t' & T & Q).
    { assert (t <= 0 \/ last <= t \/ 0 <= t <= last) as [|[|]] by lra; [exists 0|exists last|now exists t];
        (split; [lra|]); intros; [rewrite !before|rewrite !after]; easy || lra. }
    exists t'. intros i I%robot_ok. pose proof (E i I). parts.
    destruct (stints_ok i t' _ T S) as (st & ? & ? & ?); [assumption|]. exists st. rewrite Q, position_under.
    do 2 (split; [easy|]). apply in_map, in_flat_map. exists i. split; [apply in_seq; lia|easy]. }
  assert (D : forall i j t, robot s i -> robot s j -> i <> j ->
    2 * radius s <= distance (position s p i t) (position s p j t)).
  { intros i j t I J N'. destruct (now t) as (t' & H).
    destruct (H i I) as (a & <- & A & IA), (H j J) as (b & <- & B & IB).
    assert (K : forall a b q r, fits a t' q -> fits b t' r -> owner a <> owner b ->
      disjoint (snd (boxed a)) (snd (boxed b)) ||| separate (snd (fst (boxed a))) (snd (fst (boxed b))) |||
      Nat.eqb (owner a) (owner b) ||| pair_check a b = true -> 2 * radius' s <= distance q r).
    { clear - R. intros a b q r A B N H. destruct (boxed_ok _ _ _ A), (boxed_ok _ _ _ B).
      apply either in H as [[[H|H]%either|H%Nat.eqb_eq]%either|H]; [| |easy|eapply pair_ok; eassumption].
      - exfalso. eapply disjoint_ok; eassumption.
      - enough (radius' s + radius' s <= distance q r) by lra. eapply separate_ok; try eassumption; lra. }
    destruct (pairwise_ok _ _ P _ _ IA IB) as [[= -> _ _]|[G|G]]; [easy| |rewrite distance_sym];
      eapply K; eauto. }
  assert (T : forall i t, robot s i -> last <= t -> position s p i t = target s (goal i)).
  { intros i t H%robot_ok%E ?. parts. rewrite after, target_ok by easy. now apply same_ok. }
  exists goal. intros i I. pose proof (E i (proj1 (robot_ok _ _) I)). parts.
  assert (C : forall t, steady (position s p i) t).
  { intros t. rewrite position_under. apply under_steady; try easy. intros j. apply M. }
  do 2 (split; [intros t; apply C|]). rewrite start_ok. split; [apply before; lra|].
  split; [now apply free_ok|]. split; [eauto|]. split; [simpl; rewrite map_length; now apply Nat.ltb_lt|].
  split; [unfold goal; simpl; now intros ->|]. split.
  - intros t. apply walls_ok. intros w [Z%le_ok A]%(every_ok _ _ W)%both. destruct (now t) as (t' & K).
    destruct (K i I) as (st & _ & F & [G|G]%(every_ok _ _ A)%either); [|eapply wall_ok; eassumption].
    intros u U. eapply separate_ok; [exact G|apply (boxed_ok _ _ _ F)|now apply box_ok|simpl; lra|easy].
  - intros j J N'. split; [|auto]. intros G. pose proof (D i j last I J N') as K.
    rewrite !T, G, distance_self in K by (easy || lra). simpl in K. lra.
Qed.
End Plan.
