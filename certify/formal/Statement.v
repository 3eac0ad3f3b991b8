(* What the theorems mean. A reader must agree with this page; Coq checks the rest. *)
From Coq Require Export Reals List Bool.
Export ListNotations.
Open Scope R_scope.

Definition less (a b : R) : bool := if Rlt_dec a b then true else false.
Infix "<?" := less : R_scope.

Record point := Point { X : R; Y : R }.
Definition plus p q := Point (X p + X q) (Y p + Y q).   Infix "+." := plus (at level 50).
Definition minus p q := Point (X p - X q) (Y p - Y q).  Infix "-." := minus (at level 50).
Definition times k p := Point (k * X p) (k * Y p).      Infix "*:" := times (at level 40).
Definition dot p q := X p * X q + Y p * Y q.
Definition cross p q := X p * Y q - Y p * X q.
Definition distance p q := sqrt (dot (p -. q) (p -. q)).

(* An edge is a segment, or the shorter arc about a centre. It is [along e u] for 0 <= u <= 1.
   On an arc, k is the tangent of half the angle turned so far. *)
Record edge := Edge { from : point; to : point; centre : option point }.
Definition along e u := match centre e with
  | None => from e +. u *: (to e -. from e)
  | Some c => let a := from e -. c in let b := to e -. c in
      let k := u * (cross a b / (dot a a + dot a b)) in
      c +. / (1 + k * k) *: ((1 - k * k) *: a +. 2 * k *: Point (- Y a) (X a)) end.

(* The even-odd rule, with a ray to the right. A point on the line ab is nudged right, then up.
   An arc counts as its chord, and once more if the point is between the two. *)
Definition left_of a b p := let side := cross (b -. a) (p -. a) in
  (0 <? side) || negb (side <? 0) && ((Y b <? Y a) || negb (Y a <? Y b) && (X a <? X b)).
Definition crosses p e := let a := from e in let b := to e in
  xorb (xorb (Y p <? Y a) (Y p <? Y b) && eqb (left_of a b p) (Y p <? Y b))
    match centre e with None => false
    | Some c => (distance p c <? distance a c) && xorb (left_of a b p) (left_of a b c) end.
Definition inside p (ring : list edge) := fold_right xorb false (map (crosses p) ring).

Record scene := Scene { radius : R; labeled : bool; starts : list point; targets : list point;
  boundary : list (list edge); polygons : list (list edge); disks : list (point * R) }.
Definition robot s i := (i < length (starts s))%nat.
Definition start s i := nth i (starts s) (Point 0 0).
Definition target s k := nth k (targets s) (Point 0 0).
Definition free s p := (forall ring, In ring (boundary s) -> inside p ring = true) /\
                       (forall ring, In ring (polygons s) -> inside p ring = false).
Definition clear_by s d p :=
  (forall e u, In e (concat (boundary s ++ polygons s)) -> 0 <= u <= 1 ->
     d <= distance p (along e u)) /\ (forall c r, In (c, r) (disks s) -> d + r <= distance p c).

(* Robot i has its centre on [m i t] at time t, and ends on the target numbered [goal i]. *)
Definition solves s (m : nat -> R -> point) (goal : nat -> nat) := forall i, robot s i ->
  continuity (fun t => X (m i t)) /\ continuity (fun t => Y (m i t)) /\
  m i 0 = start s i /\ free s (start s i) /\
  (exists T, forall t, T <= t -> m i t = target s (goal i)) /\
  (goal i < length (targets s))%nat /\ (labeled s = true -> goal i = i) /\
  (forall t, clear_by s (radius s) (m i t)) /\
  (forall j, robot s j -> i <> j ->
     goal i <> goal j /\ forall t, 2 * radius s <= distance (m i t) (m j t)).

(* The robots travel one at a time. Before and after, each is parked at its start or target. *)
Definition in_turn s m goal (parked : point -> point -> Prop) :=
  exists leave arrive : nat -> R, forall i, robot s i -> leave i <= arrive i /\
    (forall t, t <= leave i -> parked (m i t) (start s i)) /\
    (forall t, arrive i <= t -> parked (m i t) (target s (goal i))) /\
    (forall j, robot s j -> i <> j -> arrive i <= leave j \/ arrive j <= leave i).

Definition unsolvable s := forall m goal, ~ solves s m goal.
Definition no_monotone_plan s := forall m goal, solves s m goal -> ~ in_turn s m goal eq.
(* Here a parked robot may roam the largest wall-free disk that is centred on its position z.
   Nothing is claimed about revolving areas that are off centre. *)
Definition no_weakly_monotone_plan s := forall m goal, solves s m goal ->
  ~ in_turn s m goal (fun p z => clear_by s (radius s + distance p z) z).

(* The robots fit on their starts and on their targets. The separations are in radii. *)
Definition positions s := starts s ++ targets s.
Definition spaced s := ForallOrdPairs (fun p q => 2 * radius s <= distance p q).
Definition well_formed s := 0 < radius s /\ length (starts s) = length (targets s) /\
  spaced s (starts s) /\ spaced s (targets s) /\
  forall p, In p (positions s) -> free s p /\ clear_by s (radius s) p.
Definition rho_at_least s rho := forall p q, In p (positions s) -> In q (positions s) ->
  p <> q -> rho * radius s <= distance p q.
Definition omega_at_least s omega := forall p, In p (positions s) -> clear_by s (omega * radius s) p.

(* A plan has each robot's moves in order, and the yields in which robots give way to a leader. *)
Record move := Move { begins : R; ends : R; next : point; about : option point }.
Record yield := Yield { opens : R; closes : R; leader : nat; members : list nat; taper : R }.
Record plan := Plan { moves : list (list move); yields : list yield }.
Fixpoint follow here ms t := match ms with [] => here | m :: later =>
  if t <? begins m then here else if t <? ends m
  then along (Edge here (next m) (about m)) ((t - begins m) / (ends m - begins m))
  else follow (next m) later t end.
Definition travel s p i := follow (start s i) (nth i (moves p) []).
Definition pushed s p y i t :=
  let gap j := distance (travel s p j t) (travel s p (leader y) t) in
  let depth := fold_right Rmax 0 (map (fun j => 2 * radius s - gap j) (members y)) in
  let push := Rmax 0 (taper y * (2 * radius s - gap i) + (1 - taper y) * depth) in
  travel s p i t +. push / gap i *: (travel s p i t -. travel s p (leader y) t).
Definition position s p i t := fold_right (fun y otherwise =>
  if existsb (Nat.eqb i) (members y) && (opens y <? t) && (t <? closes y)
  then pushed s p y i t else otherwise) (travel s p i t) (yields p).

Definition valid s p := exists goal, solves s (position s p) goal.
