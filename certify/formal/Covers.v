(* Any number of robots in cells. Each cell is a numbered place, and is given as a list of triangles.
   Place 1 is the rest of the plane. If no walk leads from the starts to the targets, there is no plan. *)
Require Export Walks Cells Chords.
Import FMapPositive.

(* The function f, with its values at these keys worked out once. *)
Definition memo {A} (f : place -> A) keys :=
  let tree := fold_right (fun k => PositiveMap.add k (f k)) (PositiveMap.empty A) keys in
  fun k => match PositiveMap.find k tree with Some x => x | None => f k end.
Lemma memo_ok {A} (f : place -> A) keys k : memo f keys k = f k.
Proof.
  unfold memo. induction keys as [|j keys IH]; cbn [fold_right]; [now rewrite PositiveMap.gempty|].
  destruct (Pos.eq_dec k j) as [->|]; [now rewrite PositiveMap.gss|now rewrite PositiveMap.gso].
Qed.
Lemma some_intro {A} (f : A -> bool) l x : In x l -> f x = true -> some f l = true.
Proof. induction l; [easy|]. intros [->|I] F; simpl; [now rewrite F|]. destruct (f a); auto. Qed.

Section Cover.
Variables (s : scene') (pt : vertex -> point') (triangles : place -> list cell) (places : list place).
Definition rest : place := xH.
Definition all_triangles := flat_map triangles places.
Definition corners_of c := nodup Pos.eq_dec (flat_map corners (triangles c)).
Definition in_cell c p := In c places /\ exists A, In A (triangles c) /\ contains pt A p.

(** The tables *)

(* Whether a point is nearer than [gap] to all the corners. A disk that holds them settles most. *)
Definition near_corners (gap : num) (ks : list vertex) := let o := pt (nth (Nat.div2 (length ks)) ks xH) in
  let r := (sqrt' (fold_right (fun k r => let d := squared' (pt k) o in if plainly (d - r) then d else r) zero ks)
    * #101 / #100)%num in
  let fits := every (fun k => nearer (pt k) o r) ks in let spare := (gap - r)%num in
  fun p => nearer o p gap &&& (fits &&& nearer o p spare ||| every (fun k => nearer (pt k) p gap) ks).
Lemma near_corners_ok gap ks (p : point') k : near_corners gap ks p = true -> In k ks -> distance (pt k) p < gap.
Proof.
  intros [_ [[F N%nearer_ok]%both|N]%either]%both K; [|apply nearer_ok, (every_ok _ _ N k K)].
  apply (every_ok _ _ F), nearer_ok in K. eapply Rle_lt_trans; [apply triangle|].
  eapply Rlt_le_trans; [exact (Rplus_lt_compat _ _ _ _ K N)|]. values. lra.
Qed.
(* Two cells clash if all their corners are nearer than 2R to each other. *)
Definition clashes := let ends := memo corners_of places in
  memo (fun c => let close := near_corners (two * radius' s) (ends c) in memo (fun d =>
    negb (Pos.eqb c rest) &&& negb (Pos.eqb d rest) &&& every (fun b => close (pt b)) (ends d)) places) places.

(* Two triangles are apart if their boxes are, or if one lies beyond an edge of the other. *)
Definition outside_of A B := some (fun e =>
  every (fun k => match turn pt e k with Some Lt => true | _ => false end) (corners B)) (rim A).
Definition boxed c := map (fun A => (A, (extent pt X' A, extent pt Y' A))) (triangles c).
Definition cells_apart (l k : list (cell * box)) := every (fun '(A, a) => every (fun '(B, b) =>
  separate a b ||| negb (some (fun k => among k (corners B)) (corners A)) &&&
    (outside_of A B ||| outside_of B A)) k) l.

(* A door is a cell with a border edge that no wall holds. The doors touch the rest of the plane. *)
Definition loose := let straight := held s in let curved := leans s in
  filter (fun e => let ends := (pt (fst e), pt (snd e)) in negb (straight ends ||| curved ends))
    (border all_triangles).
Definition doors := let edges := loose in filter (fun c => some (fun A => some (fun e =>
  some (fun f => Pos.eqb (fst e) (fst f) &&& Pos.eqb (snd e) (snd f)) edges) (rim A)) (triangles c)) places.
Definition touching (ways : list place) := let boxes := memo boxed places in memo (fun c =>
  (if Pos.eqb c rest then ways else []) ++ (if among c ways then [rest] else []) ++
  let own := boxes c in filter (fun d => negb (cells_apart own (boxes d))) places) places.

Definition home := let chain := outline pt all_triangles in fun p : point' =>
  w <- winding' chain p;; if Z.eqb w 0 then Some rest else find (fun c => some (fun A =>
    every (fun e => nonneg' (side' (pt (fst e)) (pt (snd e)) p)) (rim A)) (triangles c)) places.

(** Where a robot sits *)

Hypothesis turning : forall A, In A all_triangles -> ccw pt A.
Lemma cell_turns c A : In c places -> In A (triangles c) -> ccw pt A.
Proof. intros. apply turning, in_flat_map. eauto. Qed.

Definition in_door p := exists c, In c doors /\ in_cell c p.
Definition sits p c := let w := winding (outline pt all_triangles) p in
  c = rest /\ (w = 0%Z \/ in_door p) \/ in_cell c p /\ (w <> 0%Z \/ in_door p).

Lemma sits_somewhere p : exists c, sits p c.
Proof.
  destruct (Z.eq_dec (winding (outline pt all_triangles) p) 0) as [|W]. { exists rest. left. auto. }
  destruct (wound _ _ _ turning W) as (A & (c & ? & ?)%in_flat_map & ?).
  exists c. right. unfold in_cell. eauto 6.
Qed.
Lemma home_ok (p : point') c : home p = Some c -> sits p c.
Proof.
  unfold home, sits. destruct winding' as [w|] eqn:W; [|easy]. apply winding_ok in W as <-.
  destruct (Z.eqb_spec w 0). { intros [= <-]. auto. }
  intros [I (A & J & H)%some_ok]%find_some. right. repeat split; auto. exists A. split; [easy|].
  intros e E. exact (nonneg_ok _ (every_ok _ _ H e E)).
Qed.

Lemma cell_beyond c p v : in_cell c p -> exists k, In k (corners_of c) /\ dot p v <= dot (pt k) v.
Proof.
  intros (I & A & J & P). destruct (corner_beyond pt A p v (cell_turns c A I J) P) as (k & K & L).
  exists k. split; [|easy]. apply nodup_In, in_flat_map. eauto.
Qed.
Lemma clashes_ok p q c d : sits p c -> sits q d -> 2 * radius s <= distance p q -> clashes c d = false.
Proof.
  intros P Q D. apply not_true_is_false. unfold clashes. cbv zeta. rewrite !memo_ok.
  intros [[C%negb_true_iff%Pos.eqb_neq E%negb_true_iff%Pos.eqb_neq]%both H]%both.
  destruct P as [[]|[P _]], Q as [[]|[Q _]]; try easy.
  destruct (cell_beyond c p (p -. q) P) as (a & A & LA), (cell_beyond d q (q -. p) Q) as (b & B & LB).
  apply (every_ok _ _ H) in B. apply (near_corners_ok _ _ _ _ B) in A.
  change (distance (pt a) (pt b) < 2 * radius s) in A. pose proof (schwarz p q (pt a) (pt b)).
  assert (dot (p -. q) (p -. q) <= dot (p -. q) (pt a -. pt b)) by (plane; lra).
  measure p q. pose proof (distance_nonneg (pt a) (pt b)). nra.
Qed.

Lemma outside_ok A B p : ccw pt B -> contains pt A p -> contains pt B p -> outside_of A B <> true.
Proof.
  intros C P Q (e & E%P & H)%some_ok. set (w := pt (snd e) -. pt (fst e)).
  destruct (corner_beyond pt B p (Point (- Y w) (X w)) C Q) as (k & K%(every_ok _ _ H) & L).
  destruct (turn pt e k) as [[]|] eqn:T; try easy. apply turn_ok in T. unfold w, side, sign_is in *. plane. lra.
Qed.
Lemma cells_touch c d p : in_cell c p -> in_cell d p -> In d (touching doors c).
Proof.
  intros (I & A & IA & P) (J & B & JB & Q). unfold touching. cbv zeta. rewrite memo_ok, !in_app_iff.
  right. right. apply filter_In. split; [easy|]. rewrite !memo_ok. apply negb_true_iff, not_true_is_false.
  pose proof (cell_turns c A I IA) as CA. pose proof (cell_turns d B J JB) as CB. intros H.
  destruct (either _ _ (every_ok _ _ (every_ok _ _ H _ (in_map _ _ _ IA)) _ (in_map _ _ _ JB)))
    as [[E|E]%either|[_ [E|E]%either]%both]; try (revert E; now apply outside_ok with p).
  1: apply (disjoint_ok _ _ (dot p (Point 1 0)) E).
  3: apply (disjoint_ok _ _ (dot p (Point 0 1)) E).
  all: apply extent_ok; auto; intros; unfold dot; simpl; ring.
Qed.
Lemma sits_joined p (P : place -> Prop) : (forall c d, sits p d -> In d (touching doors c) -> P c -> P d) ->
  forall c d, sits p c -> sits p d -> P c -> P d.
Proof.
  intros H c d C D. destruct (Classical_Prop.classic (in_door p)) as [G|G].
  - pose proof G as (k & K & Q). intros PC. assert (PK : P k).
    { apply (H c); [right; auto| |easy]. destruct C as [[-> _]|[C _]]; [|now apply cells_touch with p].
      unfold touching. cbv zeta. rewrite memo_ok. apply in_or_app. now left. }
    apply (H k d D); [|easy]. destruct D as [[-> _]|[D _]]; [|now apply cells_touch with p].
    unfold touching, among. cbv zeta. rewrite memo_ok, (some_intro _ _ k K (Pos.eqb_refl k)). apply in_elt.
  - pose proof (H c d D) as K. destruct C as [[-> ?]|[C ?]], D as [[-> ?]|[D ?]]; try tauto.
    now apply K, cells_touch with p.
Qed.

(* Outside the doors, a robot is on no border edge. *)
Lemma off_outline p : clear_by s (radius s) p -> ~ in_door p ->
  forall e : point' * point', In e (outline pt all_triangles) -> off p (fst e) (snd e).
Proof.
  intros C G ? ([a b] & <- & I)%in_map_iff. cbn [fst snd].
  destruct (held s (pt a, pt b) ||| leans s (pt a, pt b)) eqn:H.
  { apply either in H as [K%held_ok|K%leans_ok]; now apply K. }
  assert (L : In (a, b) loose) by (apply filter_In; split; [easy|now apply negb_true_iff]).
  intros u U E. apply G. apply border_rim in I as (A & (c & I & J)%in_flat_map & K). exists c. split.
  - apply filter_In. split; [easy|]. apply (some_intro _ _ A J), (some_intro _ _ _ K), (some_intro _ _ _ L).
    now rewrite !Pos.eqb_refl.
  - split; [easy|]. exists A. split; [easy|]. apply rim_corners in K as []. rewrite E.
    pose proof (cell_turns c A I J). apply contains_mix; auto using contains_corner.
Qed.
Lemma cells_last f t : steady f t -> near t (fun x => forall c, in_cell c (f x) -> in_cell c (f t)).
Proof.
  intros F. set (l (e : vertex * vertex) x := side (pt (fst e)) (pt (snd e)) (f x)).
  apply near_with with (fun x => forall A, In A all_triangles -> forall e, In e (rim A) -> l e t < 0 -> l e x < 0).
  { apply near_list. intros A _. apply near_list. intros e _.
    apply (near_less (l e) (fun _ => 0)); unfold l, side; plane; continuous. }
  apply near_all. intros x N c (I & A & J & P). split; [easy|]. exists A. split; [easy|].
  intros e E. apply Rnot_lt_le. intros B. apply (Rle_not_lt _ _ (P e E)), (N A); auto. apply in_flat_map. eauto.
Qed.
Lemma sits_lasts f t : steady f t -> clear_by s (radius s) (f t) ->
  near t (fun x => forall c, sits (f x) c -> sits (f t) c).
Proof.
  intros F C. apply (near_with _ _ _ (cells_last f t F)). unfold sits.
  destruct (Classical_Prop.classic (in_door (f t))) as [G|G].
  { apply near_all. intros x L c [[]|[]]; auto. }
  apply (near_with _ _ _ (winding_near _ f t (outline_closed pt _) F (off_outline _ C G))), near_all.
  intros x -> L c. assert (~ in_door (f x)) by (intros (k & ? & ?); apply G; exists k; auto).
  specialize (L c). tauto.
Qed.
End Cover.

(** The checker *)

Definition known {A} (o : option A) := match o with Some _ => true | None => false end.
Definition or_rest (o : option place) := match o with Some c => c | None => rest end.
(* An unlabeled state is a goal if no place has more robots than targets. *)
Definition is_goal s robots (target_home : nat -> place) :=
  if labeled' s then let last := map target_home robots in
    fun l => if list_eq_dec Pos.eq_dec l last then true else false
  else let homes := map target_home (seq 0 (length (targets' s))) in
    fun l => forallb (fun c => Nat.leb (count_occ Pos.eq_dec l c) (count_occ Pos.eq_dec homes c)) l.
Lemma is_goal_ok (s : scene') m goal robots h l : solves s m goal -> NoDup robots ->
  (forall i, In i robots -> robot s i) -> alike (labeled' s) (map (fun i => h (goal i)) robots) l ->
  is_goal s robots h l = true.
Proof.
  intros S N I. unfold alike, is_goal. destruct (labeled' s) eqn:L.
  { intros <-. destruct list_eq_dec as [|[]]; [easy|]. apply map_ext_in. intros i J%I. f_equal. now apply S. }
  intros P. apply forallb_forall. intros c _. apply Nat.leb_le.
  rewrite <- (proj1 (Permutation_count_occ Pos.eq_dec _ _) P), <- (map_map goal h).
  assert (K : forall k, count_occ Pos.eq_dec (map h k) c = length (filter (fun i => Pos.eqb (h i) c) k)).
  { induction k as [|i k IH]; [easy|]. simpl. destruct Pos.eq_dec, (Pos.eqb_spec (h i) c); simpl; congruence. }
  rewrite !K. apply NoDup_incl_length. { now apply NoDup_filter, distinct_goals with s m. }
  intros ? [(i & <- & J%I)%in_map_iff E]%filter_In. apply filter_In. split; [|easy].
  apply in_seq. rewrite <- (map_length real_point). split; [lia|now apply S].
Qed.

Definition cover_check s pt triangles places robots (open : bool) fuel :=
  every (fun i => Nat.ltb i (count s)) robots &&& every (ccw' pt) (all_triangles triangles places) &&&
  let ways := doors s pt triangles places in let at' := home pt triangles places in
  (open ||| Nat.eqb (length ways) 0) &&& every (fun i => known (at' (start' s i))) robots &&&
  every (fun p => known (at' p)) (targets' s) &&&
  no_walk (labeled' s) (touching pt triangles places ways) (clashes s pt triangles places)
    (is_goal s robots (fun k => or_rest (at' (target' s k)))) fuel
    (map (fun i => or_rest (at' (start' s i))) robots).
Lemma cover_sound (s : scene') pt triangles places robots open fuel : NoDup robots ->
  cover_check s pt triangles places robots open fuel = true -> unsolvable s.
Proof.
  intros N [[I C]%both [[[_ A]%both B]%both (reached & closure & first & missed)%no_walk_ok]%both]%both m goal S.
  pose proof (fun A I => ccw_ok pt A (every_ok _ _ C A I)) as T.
  assert (J : forall i, In i robots -> robot s i) by now intros i ?%(every_ok _ _ I)%Nat.ltb_lt%robot_ok.
  assert (H : forall p, known (home pt triangles places p) = true ->
    sits s pt triangles places p (or_rest (home pt triangles places p))).
  { intros p. destruct home eqn:E; [|easy]. intros _. now apply home_ok. }
  assert (exists u, forall t, u <= t -> forall i, In i robots -> m i t = target s (goal i)) as [u U].
  { clear - S J. induction robots as [|i l IH]. { now exists 0. }
    destruct IH as [u U], (S i) as (_ & _ & _ & _ & [v V] & _); auto with datatypes.
    exists (Rmax u v). intros t L j [<-|K]; [apply V|apply U]; try easy; extremes; lra. }
  destruct (missed (map (fun i => or_rest (home pt triangles places (target' s (goal i)))) robots)) as (l & L & G).
  2: now rewrite (is_goal_ok s m goal) in G.
  revert first. apply (stays_walking _ _ robots (fun t i => sits s pt triangles places (m i t)) reached N closure)
    with (t := 0) (u := u).
  - intros. now apply sits_somewhere.
  - intros t i. now apply sits_joined.
  - intros t i K%J. apply sits_lasts; [easy|now apply (solves_steady s m goal)|now apply S].
  - intros t i j c d K%J L%J D P Q. apply (clashes_ok _ _ _ _ T _ _ _ _ P Q). now apply S.
  - intros i K. destruct (S i (J i K)) as (_ & _ & -> & _). rewrite start_ok. apply H, (every_ok _ _ A i K).
  - intros i K. rewrite (U u (Rle_refl u) i K), target_ok. apply H, (every_ok _ _ B), nth_In.
    rewrite <- (map_length real_point). now apply S, J.
Qed.

Definition cells_check s robots open points cells fuel :=
  cover_check s (numbered points origin) (numbered ([] :: cells) [])
    (map Pos.of_nat (seq 2 (length cells))) (nodup Nat.eq_dec robots) open (N.to_nat fuel).
Theorem cells_sound (s : scene') robots open points cells fuel :
  cells_check s robots open points cells fuel = true -> unsolvable s.
Proof. apply cover_sound, NoDup_nodup. Qed.
