(* No plan moves the robots one at a time, if some states hold the first and not the last, and
   every move out of them is impossible. Sites are the starts and then the targets. Bit k of a
   state says that site k has been left, or filled. *)
From Coq Require Import MSets.MSetPositive.
Require Export Fences.

Definition bit (state : N) k := N.testbit state (N.of_nat k).
Definition set (state : N) k := N.setbit state (N.of_nat k).
Lemma bit_set state j k : bit (set state j) k = true <-> j = k \/ bit state k = true.
Proof. unfold bit, set. rewrite N.setbit_iff. intuition (subst; auto); left; lia. Qed.
Definition among states := let all := fold_right (fun x => PositiveSet.add (N.succ_pos x)) PositiveSet.empty states in
  fun x => PositiveSet.mem (N.succ_pos x) all.
Lemma among_ok states x : among states x = true -> In x states.
Proof.
  unfold among. induction states as [|y l IH]; [easy|]. intros [E|]%PositiveSet.add_spec; [left|right; auto].
  rewrite <- (N.pos_pred_succ x), <- (N.pos_pred_succ y). congruence.
Qed.

Lemma least (f : nat -> R) l : l <> [] -> exists i, In i l /\ forall j, In j l -> f i <= f j.
Proof.
  induction l as [|a [|b l] IH]; [easy|exists a; split; [now left|intros j [<-|[]]; lra]|].
  intros _. destruct IH as (i & I & H); [easy|]. destruct (Rle_dec (f a) (f i)); [exists a|exists i];
    (split; [auto with datatypes|]); intros j [<-|?%H]; lra.
Qed.

Section States.
Variables (s : scene') (weak : bool) (fences : list (list point')) (states : list N).
Let n := count s.
Definition parked p z := if weak then clear_by s (radius s + distance p z) z else p = z.

(* How far a robot that is parked at z may be from it. *)
Definition stray z := if weak then match flat_map (fun w : wall => map (fun u =>
    distance' z (along' (fst w) u) - snd w - radius' s)%num (spots (fst w) z)) (walls s) with
  [] => None | a :: l => Some (fold_right min' a l) end else Some zero.
Lemma stray_ok p (z : point') d : stray z = Some d -> parked p z -> distance p z <= d.
Proof.
  unfold stray, parked. destruct weak; [|intros [= <-] ->; rewrite distance_self; simpl; lra].
  destruct flat_map as [|a l] eqn:E; [easy|]. intros [= <-] C.
  assert (H : forall d : num, In d (a :: l) -> distance p z <= d).
  { rewrite <- E. intros d (w & W & (u & <- & U%spots_ok)%in_map_iff)%in_flat_map.
    pose proof (proj1 (walls_ok _ _ _) C w W u U) as H. rewrite along_ok in H. values.
    change (val (distance' ?a ?b)) with (distance a b). cbn [real_scene radius] in H. lra. }
  clear E. induction l; cbn [fold_right]; [|apply (min_ok (Rle _)); [|apply IHl; intros d []]]; apply H; simpl; tauto.
Qed.

Definition site k := if Nat.ltb k n then start' s k else target' s (k - n).
Definition sites := (n + length (targets' s))%nat.
Section Strays.
Variable strays : nat -> option num.

(* The sites whose robots, wherever they stray, keep a centre from the segment ab, even if it is d off. *)
Definition blockers (a b : point') (d : num) := filter (fun k => match strays k with None => false
  | Some r => let r := (two * radius' s - r - d)%num in nearer a (site k) r &&& nearer b (site k) r end) (seq 0 sites).
Definition misses z (d : num) (e : point' * point') :=
  separate (capsule z z d) (capsule (fst e) (snd e) (radius' s)) ||| throughout zero one (fun u =>
    positive (excess (still z) (moving (Edge' (fst e) (snd e) None) u) (d * d))).
Definition read ring := let c := sides ring in let wall := held s in
  (map (fun e => blockers (fst e) (snd e) zero) (filter (fun e => negb (wall e)) c),
   table (fun k => d <- strays k;; if every (misses (site k) d) c then winding' c (site k) else None) sites).
Definition occupied state i k := if Nat.ltb k n then negb (bit state k) &&& negb (Nat.eqb k i) else bit state k.

Definition closed_check := let listed := among states in let rings := map read fences in
  let buried := table (fun k => d <- strays k;; Some (blockers (site k) (site k) d)) sites in
  listed 0%N &&& every (fun state => let waiting := filter (fun i => negb (bit state i)) (seq 0 n) in
    negb (Nat.eqb (length waiting) 0) &&& every (fun i => every (fun k => let k := (n + k)%nat in
      bit state k ||| listed (set (set state i) k) |||
      match buried k with Some ks => some (occupied state i) ks | None => false end |||
      some (fun '(needs, turns) => differ (turns i) (turns k) &&& every (some (occupied state i)) needs) rings)
    (if labeled' s then [i] else seq 0 (length (targets' s)))) waiting) states.

Hypotheses (R : 0 < radius' s) (strays_ok : forall k d p, strays k = Some d -> parked p (site k) -> distance p (site k) <= d).

Lemma blockers_ok a b (d : num) k p q u : In k (blockers a b d) -> parked q (site k) -> 0 <= u <= 1 ->
  distance p (mix a b u) <= d -> distance p q < 2 * radius s.
Proof.
  intros [_ H]%filter_In P U D. destruct (strays k) as [r|] eqn:E; [|easy]. apply both in H as [A B].
  pose proof (mix_nearer _ _ _ _ _ _ A B U) as N. rewrite mix_same in N. apply (strays_ok _ _ _ E) in P.
  rewrite distance_sym in P. pose proof (triangle p (mix a b u) q). pose proof (triangle (mix a b u) (site k) q).
  values. cbn [real_scene radius]. lra.
Qed.
Lemma misses_ok (z : point') (d : num) e p : misses z d e = true -> distance p z <= d -> off p (fst e) (snd e).
Proof.
  intros H D u U ->. rewrite distance_sym in D. pose proof (distance_nonneg z (mix (fst e) (snd e) u)).
  apply either in H as [H|H].
  - eapply separate_ok in H; [|apply point_box|apply capsule_ok, U|..]; lra.
  - destruct (throughout_ok _ _ _ u H U) as (time & v & <- & P). clear H.
    destruct (excess_ok _ _ (d * d) _ _ _ (still_ok z v) (moving_ok (Edge' (fst e) (snd e) None) time v)) as (k & K & E).
    cbn [says positive] in P. rewrite E in P. change (along _ _) with (mix (fst e) (snd e) (time v)) in P.
    values. set (x := distance _ _) in *. assert (x * x <= d * d) by nra. nra.
Qed.

Lemma closed_sound m goal : closed_check = true -> solves s m goal -> ~ in_turn s m goal parked.
Proof.
  intros [first%among_ok all]%both S (leave & arrive & T).
  enough (H : forall size todo state, (length todo < size)%nat -> In state states ->
    (forall i, In i todo <-> robot s i /\ bit state i <> true) ->
    (forall k, bit state (n + k) = true -> exists j, robot s j /\ ~ In j todo /\ goal j = k) ->
    (forall i j, In i todo -> robot s j -> ~ In j todo -> arrive j <= leave i) -> False).
  { apply (H _ (seq 0 n) 0%N (Nat.lt_succ_diag_r _) first); [|easy|]; intros i; [|intros j _];
      rewrite robot_ok, in_seq; fold n; [split; [split; [lia|easy]|]|]; lia. }
  induction size as [|size IH]; [easy|]. intros todo state size_ok [some_left H]%(every_ok _ _ all)%both W F O.
  assert (waiting : forall i, In i (filter (fun i => negb (bit state i)) (seq 0 n)) <-> In i todo).
  { intros i. rewrite filter_In, W, robot_ok, in_seq, negb_true_iff, not_true_iff_false. fold n. intuition lia. }
  destruct (least (fun i => leave i + arrive i) todo) as (i & I & earliest).
  { intros ->. destruct filter as [|i]; [easy|]. apply (waiting i). now left. }
  pose proof (proj1 (proj1 (W i) I)) as Ri. pose proof (proj1 (robot_ok _ _) Ri) as Li. fold n in Li.
  destruct (T i Ri) as (Ti & sets_out & gets_in & turns).
  assert (next : forall j, In j todo -> i <> j -> arrive i <= leave j).
  { intros j J N. pose proof (earliest j J). apply W in J as [J _]. pose proof (proj1 (T j J)).
    destruct (turns j J N); lra. }
  assert (start_site : forall j, (j < n)%nat -> real_point (site j) = start s j).
  { intros j J%Nat.ltb_lt. unfold site. now rewrite J, start_ok. }
  assert (target_site : forall k, real_point (site (n + k)) = target s k).
  { intros k. unfold site. rewrite (proj2 (Nat.ltb_ge _ _)), target_ok by lia. do 2 f_equal. lia. }
  assert (blocked : forall a b (d : num) t u, some (occupied state i) (blockers a b d) = true ->
    leave i <= t <= arrive i -> 0 <= u <= 1 -> ~ distance (m i t) (mix a b u) <= d).
  { intros a b d t u (k & K & P)%some_ok now U D.
    enough (exists j, robot s j /\ i <> j /\ parked (m j t) (site k)) as (j & J & N & Q).
    { apply (Rlt_not_le _ _ (blockers_ok _ _ _ _ _ _ _ K Q U D)). now apply S. }
    unfold occupied in P. destruct (Nat.ltb_spec k n) as [L|L].
    - apply both in P as [P%negb_true_iff N%negb_true_iff%Nat.eqb_neq]. assert (J : robot s k) by now apply robot_ok.
      exists k. repeat split; auto. rewrite start_site by easy. apply (T k J).
      enough (arrive i <= leave k) by lra. apply next; [apply W; now rewrite P|auto].
    - replace k with (n + (k - n))%nat in P |- * by lia. apply F in P as (j & J & N & <-).
      exists j. repeat split; [easy|congruence|]. rewrite target_site. apply (T j J). pose proof (O i j I J N). lra. }
  pose proof (every_ok _ _ H i (proj2 (waiting i) I)) as H'. apply every_ok with (x := goal i) in H'.
  2: { destruct (labeled' s) eqn:L; [left; symmetry; now apply S|].
    apply in_seq. rewrite <- (map_length real_point). split; [lia|now apply S]. }
  cbv zeta in H'. apply either in H' as [[[B|B%among_ok]%either|B]%either|(? & (ring & <- & _)%in_map_iff & B)%some_ok].
  - apply F in B as (j & J & N & E). revert E. apply (S j J); [easy|now intros ->].
  - apply (IH (remove Nat.eq_dec i todo) _) in B; [easy|pose proof (remove_length_lt Nat.eq_dec _ _ I); lia|..].
    + intros j. rewrite !bit_set. split.
      * intros [[J]%W N]%in_remove. pose proof (proj1 (robot_ok _ _) J) as L. fold n in L. intuition lia.
      * intros [J N]. apply in_in_remove; [intros ->|apply W]; tauto.
    + intros k [E|[|(j & J & N & E)%F]%bit_set]%bit_set; [exists i|lia|exists j].
      * repeat split; [easy|apply remove_In|lia].
      * repeat split; [easy|now intros []%in_remove|easy].
    + intros j k [J N]%in_remove K M. destruct (Nat.eq_dec k i) as [->|]; [auto|].
      apply O; auto. intros ?. now apply M, in_in_remove.
  - destruct table as [ks|] eqn:E in B; [|easy]. apply table_ok in E.
    destruct (strays (n + goal i)) as [d|] eqn:D; [|easy]. injection E as <-.
    apply (blocked _ _ _ (arrive i) 0 B); try lra. rewrite mix_same. apply (strays_ok _ _ _ D).
    rewrite target_site. apply gets_in. lra.
  - apply both in B as [D needs]. revert D. set (c := sides ring) in *. set (wind := table _ sites).
    assert (K : forall k z, wind k = Some z -> z = winding c (site k) /\
      forall p (e : point' * point'), parked p (site k) -> In e c -> off p (fst e) (snd e)).
    { intros k z E%table_ok. destruct (strays k) as [d|] eqn:D; [|easy]. destruct (every _ c) eqn:M in E; [|easy].
      split; [now apply winding_ok|]. intros p e P J. eapply misses_ok; [apply (every_ok _ _ M), J|eauto]. }
    destruct (wind i) as [x|] eqn:A, (wind (n + goal i)%nat) as [y|] eqn:B; try easy.
    apply K in A as [-> A], B as [-> B]. rewrite start_site, target_site in * by easy.
    intros D%negb_true_iff%Z.eqb_neq. apply D, (never_crosses s m); [easy..|apply sides_closed|]. intros t e E.
    assert (t <= leave i \/ arrive i <= t \/ leave i <= t <= arrive i) as [|[|now]] by lra; auto.
    destruct (held s e) eqn:wall; [apply (held_ok _ _ wall); now apply S|]. intros u U Q.
    apply (blocked (fst e) (snd e) zero t u); [|easy..|rewrite Q, distance_self; simpl; lra].
    apply (every_ok _ _ needs), (in_map (fun e => blockers (fst e) (snd e) zero)), filter_In. now rewrite wall.
Qed.
End Strays.

Definition states_check := (zero <' radius' s) &&& closed_check (table (fun k => stray (site k)) sites).
Lemma states_sound : states_check = true -> forall m goal, solves s m goal -> ~ in_turn s m goal parked.
Proof.
  intros [R%lt_ok C]%both m goal. eapply closed_sound; [exact R| |exact C].
  intros k d p E%table_ok. now apply stray_ok.
Qed.
End States.

Theorem monotone_sound (s : scene') fences states :
  states_check s false fences states = true -> no_monotone_plan s.
Proof. exact (states_sound s false fences states). Qed.
Theorem weakly_monotone_sound (s : scene') fences states :
  states_check s true fences states = true -> no_weakly_monotone_plan s.
Proof. exact (states_sound s true fences states). Qed.
