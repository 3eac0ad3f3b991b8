(* What a plan's yields must satisfy, and what then follows for the robots that give way. *)
Require Export Pushes Courses.

(* [deepest] is a hint: the leader overlaps no member's rest point by more. *)
Record yield' := Yield' { opens' : num; closes' : num; leader' : nat; members' : list nat; taper' : num;
  deepest : num }.
Record plan' := Plan' { moves' : list (list move'); yields' : list yield' }.
Coercion real_yield y := Yield (opens' y) (closes' y) (leader' y) (members' y) (taper' y).
Coercion real_plan p := Plan (map (map real_move) (moves' p)) (map real_yield (yields' p)).

Section Plan.
Variables (s : scene') (p : plan') (last : num).
Definition reach := (two * radius' s)%num.
Definition agenda i := nth i (moves' p) [].
Definition legs_of i := legs (last + one) zero (start' s i) (agenda i).
Lemma travel_ok i : travel s p i = follow (start' s i) (map real_move (agenda i)).
Proof. unfold travel, agenda. now rewrite start_ok, <- (map_nth (map real_move)). Qed.
Lemma legs_of_ok i t : 0 <= t <= last -> has (legs_of i) t (travel s p i t).
Proof. intros. rewrite travel_ok. apply legs_ok. values. lra. Qed.

Fixpoint standing here ms t := match ms with
  m :: rest => if begins' m <' t then standing (next' m) rest t else here | [] => here end.
Definition rest y i := standing (start' s i) (agenda i) (opens' y).

Definition yield_check y := let a := opens' y in let b := closes' y in let lead := legs_of (leader' y) in
  (zero <=' a) &&& (a <' b) &&& (b <=' last) &&& (zero <=' taper' y) &&& (taper' y <=' one) &&&
  (zero <=' deepest y) &&& (deepest y <' reach) &&& every (fun j => let home := rest y j in
    during (legs_of j) a b (fun m => nonneg (- excess m (still home) zero)) &&&
    keeps lead a b home (reach - deepest y) &&& keeps lead a a home reach &&& keeps lead b b home reach)
  (members' y).

Definition gap (y : yield') j t := distance (travel s p j t) (travel s p (leader' y) t).
Definition depth (y : yield') t := greatest (map (fun j => reach - gap y j t) (members' y)).
Definition amount (y : yield') i t := push reach (taper' y) (gap y i t) (depth y t).
Lemma pushed_ok (y : yield') i t :
  pushed s p y i t = shove (travel s p i t) (travel s p (leader' y) t) (amount y i t).
Proof. reflexivity. Qed.

Definition sound (y : yield') :=
  (0 <= opens' y < closes' y /\ closes' y <= last /\ 0 <= taper' y <= 1 /\ 0 <= deepest y < reach) /\
  forall j t, In j (members' y) -> opens' y <= t <= closes' y -> travel s p j t = rest y j /\
    reach - deepest y <= gap y j t /\ (t = opens' y \/ t = closes' y -> reach <= gap y j t).
Lemma yield_ok y : yield_check y = true -> sound y.
Proof.
  intros [H M]%both. facts. split; [lra|]. intros j t I T.
  apply (every_ok _ _ M), both in I as [[[S D]%both A]%both B].
  assert (E : travel s p j t = rest y j).
  { destruct (during_ok _ _ _ _ _ _ S (legs_of_ok j t ltac:(lra)) T) as (b & u & V & N).
    destruct (excess_ok _ _ zero _ _ _ V (still_ok (rest y j) u)) as (k & K & E).
    change (0 <= - excess b (still (rest y j)) zero u) in N. rewrite E in N. values.
    destruct (coordinates (travel s p j t) (rest y j)) as [U W].
    assert (Z : distance (travel s p j t) (rest y j) = 0).
    { apply Rsqr_0_uniq, Rle_antisym; [unfold Rsqr; nra|apply Rle_0_sqr]. }
    rewrite Z in U, W. clear - U W. apply same_point; extremes; lra. }
  assert (G : forall (a b d : num), keeps (legs_of (leader' y)) a b (rest y j) d = true ->
    a <= t <= b -> d <= gap y j t).
  { intros a b d G L. unfold gap. rewrite E, distance_sym. exact (keeps_ok _ _ _ _ _ _ _ G (legs_of_ok _ t ltac:(lra)) L). }
  repeat split; [easy|now apply (G _ _ _ D)|]. intros [|]; [apply (G _ _ _ A)|apply (G _ _ _ B)]; lra.
Qed.

Section Member.
Variables (y : yield') (i : nat) (t : R).
Hypotheses (S : sound y) (I : In i (members' y)) (T : opens' y <= t <= closes' y).

Lemma gap_pos : 0 < gap y i t.
Proof. destruct S as [? M]. destruct (M i t I T) as (_ & ? & _). lra. Qed.
Lemma depth_below d : 0 <= d -> (forall j, In j (members' y) -> reach - d <= gap y j t) -> depth y t <= d.
Proof.
  intros D H. unfold depth. destruct (greatest_among (map (fun j => reach - gap y j t) (members' y)))
    as [<-|(j & <- & ?%H)%in_map_iff]; lra.
Qed.
Lemma amount_bounds : 0 <= amount y i t <= depth y t /\ reach - gap y i t <= amount y i t.
Proof.
  apply push_bounds; [apply S|exact (proj1 (greatest_above _))|].
  eapply (proj2 (greatest_above _)). now apply (in_map (fun j => reach - gap y j t)).
Qed.
Lemma pushed_near : distance (pushed s p y i t) (travel s p i t) <= deepest y.
Proof.
  pose proof amount_bounds. rewrite pushed_ok, (shove_by _ _ gap_pos) by lra.
  enough (depth y t <= deepest y) by lra. apply depth_below; [apply S|]. intros j J. now apply S.
Qed.
Lemma pushed_leader : reach <= distance (pushed s p y i t) (travel s p (leader' y) t).
Proof. pose proof amount_bounds. rewrite pushed_ok, (shove_leader _ _ gap_pos); unfold gap in *; lra. Qed.
Lemma pushed_ends : t = opens' y \/ t = closes' y -> pushed s p y i t = travel s p i t.
Proof.
  intros E. pose proof amount_bounds. rewrite pushed_ok. replace (amount y i t) with 0.
  { apply shove_0, gap_pos. }
  enough (depth y t <= 0) by lra. apply depth_below; [lra|]. intros j J. rewrite Rminus_0_r. now apply S.
Qed.
Lemma pushed_steady : (forall j, steady (travel s p j) t) -> steady (pushed s p y i) t.
Proof.
  intros C. assert (G : forall j, continuity_pt (gap y j) t) by (intros; now apply continuous_distance).
  assert (D : continuity_pt (depth y) t).
  { unfold depth. clear - G. induction (members' y) as [|j]; cbn [map greatest fold_right];
      continuous; apply G. }
  pose proof (C i). pose proof (C (leader' y)). pose proof gap_pos. specialize (G i).
  change (steady (fun t => travel s p i t +. amount y i t / gap y i t *:
    (travel s p i t -. travel s p (leader' y) t)) t).
  unfold amount, push. split; plane; continuous; lra.
Qed.
End Member.

Lemma pushed_pair (y : yield') i j t : sound y -> In i (members' y) -> In j (members' y) ->
  opens' y <= t <= closes' y -> let d := distance (travel s p i t) (travel s p j t) in
  d - Rmin (deepest y) (taper' y * d) <= distance (pushed s p y i t) (pushed s p y j t).
Proof.
  intros S I J T d. pose proof (amount_bounds y i t S I). pose proof (amount_bounds y j t S J).
  assert (depth y t <= deepest y) by (apply depth_below; [apply S|intros k K; now apply S]).
  eapply Rle_trans; [|apply (shove_pair _ _ _ (amount y i t) (amount y j t)); try lra; now apply gap_pos].
  apply Rplus_le_compat_l, Ropp_le_contravar, Rmin_glb; [extremes; lra|apply push_difference, S].
Qed.

(* A claim about a member, without the lemmas, while the leader takes the course c from a to b.
   With w the leader's denominator, the push times w is the greatest of the functions fs. *)
Definition of_member (y : yield') i (a b : num) c (time : fn) (goal : body -> claim) :=
  let close := filter (fun j => negb (throughout a b (fun t => apart (still (rest y j)) (trace c t) reach)))
    (members' y) in
  let l := trace c time in let w := BW l in
  let far j := let v := offset l (rest y j) in hypot (BX v) (BY v) in
  let v := offset l (rest y i) in let r := (far i * w)%fn in
  let fs := map (fun d => !(taper' y) * (!reach * w - far i) + !(one - taper' y) * d)%fn
    (!zero :: map (fun j => !reach * w - far j)%fn close) in
  of_greatest (!zero :: fs)
    (fun f => goal (Body (!(X' (rest y i)) * r - f * BX v) (!(Y' (rest y i)) * r - f * BY v) r)).

Lemma of_member_ok (y : yield') i (a b : num) c (time : fn) goal u :
  says (of_member y i a b c time goal) u -> sound y -> In i (members' y) ->
  opens' y <= time u <= closes' y -> a <= time u <= b -> on c (time u) (travel s p (leader' y) (time u)) ->
  exists body, shows body u (pushed s p y i (time u)) /\ says (goal body) u.
Proof.
  intros H S I T AB O. pose proof (trace_ok _ _ _ _ O) as (W & LX & LY). unfold of_member in H.
  set (t := time u) in *. set (close := filter _ _) in H. set (l := trace c time) in *.
  set (far := fun j => hypot (BX (offset l (rest y j))) (BY (offset l (rest y j)))).
  assert (F : forall j, In j (members' y) -> far j u = BW l u * gap y j t).
  { intros j J. unfold gap, distance. rewrite (proj1 (proj2 S j t J T)).
    rewrite <- (sqrt_square (BW l u)), <- sqrt_mult_alt by nra. simpl. rewrite LX, LY. f_equal. plane. simpl. ring. }
  set (ds := !zero :: map (fun j => !reach * BW l - far j)%fn close).
  assert (V : forall j, In j (members' y) -> (!reach * BW l - far j)%fn u = BW l u * (reach - gap y j t)).
  { intros j J. cbn [value fn_sub fn_add fn_opp fn_mul constant]. rewrite F by easy. ring. }
  destruct (greatest_above (map (fun j => reach - gap y j t) (members' y))) as [D0 D1]. fold (depth y t) in D0, D1.
  assert (below : forall d : fn, In d ds -> d u <= BW l u * depth y t).
  { intros d [<-|(j & <- & [J _]%filter_In)%in_map_iff]; [simpl; nra|]. rewrite V by easy.
    apply Rmult_le_compat_l; [lra|]. now apply D1, (in_map (fun j => reach - gap y j t)). }
  assert (among : exists d : fn, In d ds /\ d u = BW l u * depth y t).
  { destruct (Req_dec (depth y t) 0) as [->|N]. { exists !zero. split; [now left|simpl; ring]. }
    destruct (greatest_among (map (fun j => reach - gap y j t) (members' y))) as [E|(j & E & J)%in_map_iff];
      fold (depth y t) in E; [lra|].
    exists (!reach * BW l - far j)%fn. split; [|now rewrite V, E].
    right. apply (in_map (fun j => !reach * BW l - far j)%fn), filter_In. split; [easy|].
    destruct throughout eqn:G; [exfalso|easy].
    apply (throughout_ok _ _ _ t) in G as (time' & u' & G & A); [|easy]. rewrite <- G in O.
    eapply apart_ok in A; [|apply still_ok|apply trace_ok, O].
    rewrite G, <- (proj1 (proj2 S j t J T)) in A. unfold gap in E. lra. }
  set (lift := fun d => (!(taper' y) * (!reach * BW l - far i) + !(one - taper' y) * d)%fn).
  assert (L : forall d : fn, lift d u = taper' y * (BW l u * (reach - gap y i t)) + (1 - taper' y) * d u).
  { intros d. now rewrite <- V. }
  assert (C : 0 <= taper' y <= 1) by apply S.
  apply (of_greatest_ok (!zero :: map lift ds) _ _ (BW l u * amount y i t)) in H as (f & E & G).
  - eexists. split; [|exact G]. pose proof (gap_pos y i t S I T) as P. fold (far i).
    rewrite pushed_ok. unfold shove. fold (gap y i t). rewrite (proj1 (proj2 S i t I T)).
    unfold shows. cbn [BX BY BW value fn_sub fn_add fn_opp fn_mul constant]. rewrite F, E by easy.
    split; [repeat apply Rmult_lt_0_compat; easy|]. simpl. rewrite LX, LY. split; field; lra.
  - unfold amount, push. apply Rmax_case. { exists !zero. split; [now left|simpl; ring]. }
    destruct among as (d & D & E). exists (lift d). split; [right; now apply in_map|]. rewrite L, E. ring.
  - unfold amount, push. rewrite <- RmaxRmult by lra. intros f [<-|(d & <- & D%below)%in_map_iff].
    + eapply Rle_trans; [|apply Rmax_l]. simpl. lra.
    + eapply Rle_trans; [|apply Rmax_r]. rewrite L. nra.
Qed.
End Plan.
