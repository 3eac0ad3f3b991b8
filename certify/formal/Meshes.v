(* Two robots on a mesh. A set of pairs of vertices that is closed under steps holds all they can reach.

   A corner of a robot's cell leads if it is at least as far as the robot, in the direction away from the
   other one. All pairs of leading corners are joined by steps, and some pair goes on leading for a while. *)
Require Export Cells.
Require Export Chords.

Definition ahead p q a := dot p (p -. q) <= dot a (p -. q).
Lemma ahead_apart p q a a' b u : ahead p q a -> ahead p q a' -> ahead q p b -> 0 <= u <= 1 ->
  distance p q <= distance b (mix a a' u).
Proof.
  intros A A' B U. rewrite (distance_sym b). pose proof (schwarz p q (mix a a' u) b).
  assert (dot (p -. q) (p -. q) <= dot (p -. q) (mix a a' u -. b)).
  { apply (Rmult_le_compat_l (1 - u)) in A; [|lra]. apply (Rmult_le_compat_l u) in A'; [|lra].
    unfold ahead, mix, along in *. plane. lra. }
  measure p q. pose proof (distance_nonneg (mix a a' u) b). nra.
Qed.

Section Reach.
Variables (pt : vertex -> point') (cells : list cell) (gap : R).
Definition used a := exists A, In A cells /\ In a (corners A).
Definition stepped (L : vertex -> vertex -> bool) := forall A a a' b,
  In A cells -> In (a, a') (rim A) -> used b ->
  L a b = L a' b \/ exists u, 0 <= u <= 1 /\ distance (pt b) (mix (pt a) (pt a') u) < gap.
Hypothesis turning : forall A, In A cells -> ccw pt A.
Hypothesis meeting : edge_to_edge pt cells = true.

Definition leads p q a := exists A, In A cells /\ contains pt A p /\ In a (corners A) /\ ahead p q (pt a).
Lemma leads_used p q a : leads p q a -> used a.
Proof. intros (A & ? & _ & ? & _). now exists A. Qed.
Lemma leads_itself a q : used a -> leads (pt a) q a.
Proof. intros (A & I & J). exists A. repeat split; auto using contains_corner. apply Rle_refl. Qed.

(* One leading corner goes to another by way of one that their cells share. *)
Lemma change_lead L p q a a' b : stepped L -> gap <= distance p q ->
  leads p q a -> leads p q a' -> leads q p b -> L a b = L a' b.
Proof.
  intros S D (A & IA & PA & JA & HA) (B & IB & PB & JB & HB) Q.
  pose proof (leads_used _ _ _ Q) as U. destruct Q as (_ & _ & _ & _ & Q).
  assert (K : forall C x y, In C cells -> In x (corners C) -> In y (corners C) ->
    ahead p q (pt x) -> ahead p q (pt y) -> L x b = L y b).
  { intros C x y I J K HX HY. destruct (corners_rim C x y J K) as [->|[E|E]]; [easy|..];
      destruct (S _ _ _ b I E U) as [|(u & V & N)]; auto; exfalso.
    - pose proof (ahead_apart _ _ _ _ _ _ HX HY Q V). lra.
    - pose proof (ahead_apart _ _ _ _ _ _ HY HX Q V). lra. }
  destruct (edge_to_edge_ok pt cells A B p meeting IA IB (turning _ IA) (turning _ IB) PA PB (p -. q))
    as (c & ? & ? & ?).
  rewrite (K A a c), (K B c a'); auto.
Qed.

(* Near an instant, the foremost corner of a robot's cell leads at that instant too. *)
Lemma foremost (h : vertex -> R) A : exists a, In a (corners A) /\ forall k, In k (corners A) -> h k <= h a.
Proof.
  destruct A as [[a b] c].
  assert (h b <= h a /\ h c <= h a \/ h a <= h b /\ h c <= h b \/ h a <= h c /\ h b <= h c) as [|[|]] by lra;
    [exists a|exists b|exists c]; (split; [simpl; auto|]); intros k [<-|[<-|[<-|[]]]]; lra.
Qed.
Lemma lasting_lead f g t : steady f t -> steady g t -> near t (fun x => forall A, In A cells ->
  contains pt A (f x) -> exists a, leads (f x) (g x) a /\ leads (f t) (g t) a).
Proof.
  intros F G. apply near_list. intros A I. set (h x k := dot (pt k) (f x -. g x)).
  set (l (e : vertex * vertex) x := side (pt (fst e)) (pt (snd e)) (f x)).
  apply near_with with (fun x => forall e, In e (rim A) -> l e t < 0 -> l e x < 0).
  { apply near_list. intros e _. apply (near_less (l e) (fun _ => 0)); unfold l, side; plane; continuous. }
  apply near_with with (fun x => forall a, In a (corners A) -> forall k, In k (corners A) ->
    h t a < h t k -> h x a < h x k).
  { apply near_list. intros a _. apply near_list. intros k _.
    apply (near_less (fun x => h x a) (fun x => h x k)); unfold h; plane; continuous. }
  apply near_all. intros x O N P. assert (Q : contains pt A (f t)).
  { intros e E. apply Rnot_lt_le. intros B%(N e E). specialize (P e E). unfold l in B. lra. }
  destruct (foremost (h x) A) as (a & J & M). exists a. split; exists A; repeat split; try assumption.
  - destruct (corner_beyond pt A _ (f x -. g x) (turning _ I) P) as (k & K%M & B). unfold ahead, h in *. lra.
  - destruct (corner_beyond pt A _ (f t -. g t) (turning _ I) Q) as (k & K & B).
    specialize (O a J k K). specialize (M k K). unfold ahead, h in *. lra.
Qed.

Variable L : vertex -> vertex -> bool.
Hypotheses (first : stepped L) (second : stepped (fun a b => L b a)).
Definition reached p q := exists a b, leads p q a /\ leads q p b /\ L a b = true.
Lemma reached_all p q a b : gap <= distance p q -> reached p q -> leads p q a -> leads q p b -> L a b = true.
Proof.
  intros D (a' & b' & A' & B' & <-) A B. rewrite (change_lead L p q a a' b) by assumption.
  rewrite distance_sym in D. now apply (change_lead (fun a b => L b a) q p).
Qed.

(* No robot comes onto a border edge: it is off the robot's path, or no listed pair has either end. *)
Definition idle a := forall b, used b -> L a b = false /\ L b a = false.
Definition shut p := forall e, In e (border cells) ->
  off p (pt (fst e)) (pt (snd e)) \/ idle (fst e) /\ idle (snd e).
Lemma off_border p q b : shut p -> used b -> (forall a, leads p q a -> L a b = true \/ L b a = true) ->
  forall e : point' * point', In e (outline pt cells) -> off p (fst e) (snd e).
Proof.
  intros S B H ? ([x y] & <- & I)%in_map_iff. destruct (S _ I) as [|[IX IY]]; [easy|]. intros u U E.
  apply border_rim in I as (A & I & [JX JY]%rim_corners). cbn [fst snd] in *.
  assert (contains pt A p) by (rewrite E; auto using contains_mix, contains_corner).
  assert (ahead p q (pt x) \/ ahead p q (pt y)) as [K|K].
  { unfold ahead. generalize (p -. q). intros v.
    replace (dot p v) with ((1 - u) * dot (pt x) v + u * dot (pt y) v)
      by (rewrite E; unfold mix, along; plane; ring).
    destruct (Rle_dec (dot (pt x) v) (dot (pt y) v)); [right|left]; nra. }
  - destruct (IX b B), (H x); [now exists A|congruence..].
  - destruct (IY b B), (H y); [now exists A|congruence..].
Qed.

(* The robots stay in the mesh, and their leading corners stay listed. *)
Definition enclosed p := winding (outline pt cells) p <> 0%Z.
Theorem stays_reached f g : (forall t, steady f t /\ steady g t /\ shut (f t) /\ shut (g t) /\
  gap <= distance (f t) (g t)) ->
  let P t := reached (f t) (g t) /\ enclosed (f t) /\ enclosed (g t) in forall a b, P a -> P b.
Proof.
  intros H P. apply connected. intros t. destruct (H t) as (F & G & SF & SG & D).
  assert (N : near t (fun x => enclosed (f x) -> enclosed (g x) ->
    reached (f x) (g x) <-> reached (f t) (g t))).
  { apply (near_with _ _ _ (lasting_lead f g t F G)), (near_with _ _ _ (lasting_lead g f t G F)), near_all.
    intros x LG LF (A & I & (a & ? & ?)%(LF A I))%(wound _ _ _ turning)
      (B & J & (b & ? & ?)%(LG B J))%(wound _ _ _ turning).
    split; intros K; exists a, b; repeat split; try assumption; refine (reached_all _ _ _ _ _ K _ _);
      try assumption; apply H. }
  apply (near_with _ _ _ N). unfold P.
  destruct (Classical_Prop.classic (reached (f t) (g t))) as [K|K]; [|apply near_all; tauto].
  pose proof (fun a b => reached_all _ _ a b D K) as E. pose proof K as (a & b & A & B & _).
  eapply near_with. { apply (winding_near _ f t (outline_closed pt cells) F), (off_border _ (g t) b);
    eauto using leads_used. }
  eapply near_with. { apply (winding_near _ g t (outline_closed pt cells) G), (off_border _ (f t) a);
    eauto using leads_used. }
  apply near_all. unfold enclosed. intros x -> ->. tauto.
Qed.
End Reach.

(** The checker *)

Definition runs := list (vertex * vertex).
Definition has (r : runs) b := some (fun run => Pos.leb (fst run) b &&& Pos.leb b (snd run)) r.
Inductive place := Outside | On (a : vertex) | Elsewhere.

Section Check.
Variables (s : scene') (pt : vertex -> point') (row : vertex -> runs) (cells : list cell).
Definition listed a b := has (row a) b.
Definition vertices := nodup Pos.eq_dec (flat_map corners cells).
Lemma vertices_ok a : In a vertices <-> used cells a.
Proof. unfold vertices. rewrite nodup_In. apply in_flat_map. Qed.

(* A step between a listed pair and one that is not comes nearer than 2R to the robot that stands. *)
Definition steps_check := let stands := map (fun b => (b, row b)) vertices in
  let gap := (two * radius' s)%num in
  every (fun A => every (fun '(a, a') => let r := row a in let r' := row a' in
    let e := Edge' (pt a) (pt a') None in
    every (fun '(b, t) => eqb (has r b) (has r' b) &&& eqb (has t a) (has t a') |||
      nearer (pt b) (along' e (spot e (pt b))) gap) stands) (rim A)) cells.
Lemma steps_ok : steps_check = true ->
  stepped pt cells (2 * radius s) listed /\ stepped pt cells (2 * radius s) (fun a b => listed b a).
Proof.
  intros H. split; intros A a a' b I E B%vertices_ok.
  all: destruct (either _ _ (every_ok _ _ (every_ok _ _ (every_ok _ _ H _ I) _ E) _ (in_map _ _ _ B)))
    as [[?%eqb_prop ?%eqb_prop]%both|N%nearer_ok]; [now left|right].
  all: rewrite <- along_ok in N; eexists; split; [|exact N]; apply clamp_ok.
Qed.

Definition border_check := let all := vertices in let straight := held s in let curved := leans s in
  let exit a := every (fun b => negb (listed a b) &&& negb (listed b a)) all in
  every (fun '(a, b) => exit a &&& exit b ||| straight (pt a, pt b) ||| curved (pt a, pt b)) (border cells).
Lemma border_ok p : border_check = true -> clear_by s (radius s) p -> shut pt cells listed p.
Proof.
  intros H C [a b] I. apply (every_ok _ _ H), either in I as [[[A B]%both|K%held_ok]%either|K%leans_ok];
    [right|left; now apply K..].
  split; intros k K%vertices_ok; [apply (every_ok _ _ A) in K|apply (every_ok _ _ B) in K];
    now apply both in K as [?%negb_true_iff ?%negb_true_iff].
Qed.

(* A start or target is a vertex, or the border does not wind about it. *)
Definition locate := let all := vertices in let c := outline pt cells in fun p =>
  match winding' c p with None => Elsewhere | Some w => if Z.eqb w 0 then Outside else
    match find (fun a => same' p (pt a)) all with Some a => On a | None => Elsewhere end end.
Lemma locate_ok (p : point') : match locate p with
  | Outside => ~ enclosed pt cells p
  | On a => enclosed pt cells p /\ used cells a /\ real_point p = pt a
  | Elsewhere => True end.
Proof.
  unfold locate, enclosed. destruct winding' as [w|] eqn:W; [|easy]. apply winding_ok in W as <-.
  destruct (Z.eqb_spec w 0); [tauto|]. destruct find eqn:F; [|easy].
  now apply find_some in F as [?%vertices_ok ?%same_ok].
Qed.

(* The starts are listed, and no two targets that the robots could take are. *)
Definition missed x y := match x, y with
  Outside, _ | _, Outside => true | On a, On b => negb (listed a b) | _, _ => false end.
Definition choices i := if labeled' s then [i] else seq 0 (length (targets' s)).
Definition ends_check i j := let at' := locate in
  let goals i := map (fun k => (k, at' (target' s k))) (choices i) in let others := goals j in
  match at' (start' s i), at' (start' s j) with On a, On b => listed a b | _, _ => false end &&&
  every (fun '(k, x) => every (fun '(l, y) => missed x y ||| Nat.eqb k l) others) (goals i).
Lemma choices_ok m goal i : solves s m goal -> robot s i -> In (goal i) (choices i).
Proof.
  intros S I. unfold choices. destruct (labeled' s) eqn:E; [left; symmetry; now apply S|].
  apply in_seq. rewrite <- (map_length real_point). split; [lia|now apply S].
Qed.

Definition pair_check i j := Nat.ltb i (count s) &&& Nat.ltb j (count s) &&& negb (Nat.eqb i j) &&&
  every (ccw' pt) cells &&& ends_check i j &&& border_check &&& steps_check &&& edge_to_edge pt cells.
Lemma pair_sound i j : pair_check i j = true -> unsolvable s.
Proof.
  intros [[[[[[[I%Nat.ltb_lt%robot_ok J%Nat.ltb_lt%robot_ok]%both N%negb_true_iff%Nat.eqb_neq]%both C]%both
    [B E]%both]%both W]%both [F G]%steps_ok]%both M]%both m goal S.
  pose proof (fun A I => ccw_ok pt A (every_ok _ _ C A I)) as T.
  destruct (S i I) as (_ & _ & SI & _ & (ti & TI) & _ & _ & CI & O), (O j J N) as [NG D],
    (S j J) as (_ & _ & SJ & _ & (tj & TJ) & _ & _ & CJ & _).
  destruct (stays_reached pt cells _ T M listed F G (m i) (m j)) with 0 (Rmax ti tj) as (K & P & Q).
  - intros t. eauto 9 using solves_steady, border_ok.
  - rewrite SI, SJ, !start_ok. generalize (locate_ok (start' s i)), (locate_ok (start' s j)).
    destruct (locate (start' s i)) as [|a|], (locate (start' s j)) as [|b|]; try discriminate B.
    intros (? & ? & EA) (? & ? & EB). split; [|easy]. rewrite EA, EB. exists a, b. auto using leads_itself.
  - specialize (D (Rmax ti tj)). rewrite TI, TJ, !target_ok in * by auto using Rmax_l, Rmax_r.
    destruct (either _ _ (every_ok _ _ (every_ok _ _ E _ (in_map _ _ _ (choices_ok m goal i S I)))
      _ (in_map _ _ _ (choices_ok m goal j S J)))) as [U|U%Nat.eqb_eq]; [|easy].
    revert U. generalize (locate_ok (target' s (goal i))), (locate_ok (target' s (goal j))).
    destruct (locate (target' s (goal i))) as [|a|], (locate (target' s (goal j))) as [|b|];
      try tauto; try discriminate.
    intros (_ & ? & EA) (_ & ? & EB). rewrite EA, EB in *. unfold missed.
    rewrite (reached_all pt cells _ T M listed F G _ _ a b D K); auto using leads_itself; discriminate.
Qed.
End Check.

Definition mesh_check s i j points cells rows :=
  pair_check s (numbered points origin) (numbered rows []) cells i j.
Theorem mesh_sound (s : scene') i j points cells rows :
  mesh_check s i j points cells rows = true -> unsolvable s.
Proof. apply pair_sound. Qed.
