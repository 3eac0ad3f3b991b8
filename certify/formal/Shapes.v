(* Scenes in computable numbers, moving points, and their distances from each other and from walls. *)
Require Export Functions.

Record point' := Point' { X' : num; Y' : num }.
Record edge' := Edge' { from' : point'; to' : point'; centre' : option point' }.
Record scene' := Scene' { radius' : num; labeled' : bool; starts' : list point'; targets' : list point';
  boundary' : list (list edge'); polygons' : list (list edge'); disks' : list (point' * num) }.
Coercion real_point p := Point (X' p) (Y' p).
Coercion real_edge e := Edge (from' e) (to' e) (option_map real_point (centre' e)).
Coercion real_scene s := Scene (radius' s) (labeled' s) (map real_point (starts' s))
  (map real_point (targets' s)) (map (map real_edge) (boundary' s)) (map (map real_edge) (polygons' s))
  (map (fun d : point' * num => (real_point (fst d), val (snd d))) (disks' s)).

Definition origin := Point' zero zero.
Definition count s := length (starts' s).
Definition start' s i := nth i (starts' s) origin.
Definition target' s k := nth k (targets' s) origin.
Definition edges' s := concat (boundary' s ++ polygons' s).
Lemma start_ok (s : scene') i : start s i = start' s i.
Proof. apply (map_nth real_point _ origin). Qed.
Lemma target_ok (s : scene') i : target s i = target' s i.
Proof. apply (map_nth real_point _ origin). Qed.
Lemma robot_ok (s : scene') i : robot s i <-> (i < count s)%nat.
Proof. unfold robot. simpl. now rewrite map_length. Qed.
Lemma clear_by_ok (s : scene') d p : clear_by s d p <->
  (forall (e : edge') u, In e (edges' s) -> 0 <= u <= 1 -> d <= distance p (along e u)) /\
  (forall (c : point') (r : num), In (c, r) (disks' s) -> d + r <= distance p c).
Proof.
  unfold clear_by. cbn [real_scene boundary polygons disks]. rewrite <- map_app, <- concat_map.
  split; intros [E D]; split.
  - intros e u I. now apply E, in_map.
  - intros c r I. apply D, in_map_iff. now exists (c, r).
  - intros ? u (e & <- & I)%in_map_iff. now apply E.
  - intros ? ? ([c r] & [= <- <-] & I)%in_map_iff. now apply D.
Qed.

Definition minus' p q := Point' (X' p - X' q) (Y' p - Y' q).
Definition dot' p q := (X' p * X' q + Y' p * Y' q)%num.
Definition cross' p q := (X' p * Y' q - Y' p * X' q)%num.
Definition squared' p q := let v := minus' p q in dot' v v.
Definition distance' p q := sqrt' (squared' p q).
Definition same' p q := (X' p =' X' q) &&& (Y' p =' Y' q).
Lemma same_ok p q : same' p q = true -> real_point p = q.
Proof. unfold same'. intros. facts. now apply same_point. Qed.
Lemma nearer_ok p q (d : num) : (zero <=' d) &&& (squared' p q <' d * d) = true -> distance p q < d.
Proof. intros. facts. measure p q. simpl in *. plane. simpl in *. nra. Qed.
(* The tangent of half the arc's angle. *)
Definition bend (a b c : point') := let v := minus' a c in let w := minus' b c in
  (cross' v w / (dot' v v + dot' v w))%num.
Definition along' e u := match centre' e with
  | None => let v := minus' (to' e) (from' e) in Point' (X' (from' e) + u * X' v) (Y' (from' e) + u * Y' v)
  | Some c => let a := minus' (from' e) c in let k := (u * bend (from' e) (to' e) c)%num in
      Point' (X' c + ((one - k * k) * X' a - two * k * Y' a) / (one + k * k))
             (Y' c + ((one - k * k) * Y' a + two * k * X' a) / (one + k * k)) end.
Lemma along_ok (e : edge') (u : num) : along e u = along' e u.
Proof.
  destruct e as [a b [c|]]; [|easy]. unfold along, along'. cbn [real_edge centre centre' option_map from to from' to'].
  change (u * (cross _ _ / _)) with (u * bend a b c). generalize (bend a b c). intros h.
  apply same_point; simpl; field; nra.
Qed.

(* About where an edge comes nearest to a point. Proofs use only that this is from 0 to 1. *)
Definition clamp u := if zero <=' u then if u <=' one then u else one else zero.
Definition spot e p := clamp match centre' e with
  | None => let v := minus' (to' e) (from' e) in dot' v (minus' p (from' e)) / dot' v v
  | Some c => let a := minus' (from' e) c in let v := minus' p c in
      cross' a v / (sqrt' (dot' a a * dot' v v) + dot' a v) / bend (from' e) (to' e) c end%num.
Definition spots e p := match centre' e with None => [spot e p] | _ => [spot e p; zero; one] end.
Lemma clamp_ok u : 0 <= clamp u <= 1.
Proof. unfold clamp. destruct (zero <=' u) eqn:A, (u <=' one) eqn:B; facts; lra. Qed.
Lemma spots_ok e p u : In u (spots e p) -> 0 <= u <= 1.
Proof.
  unfold spots. destruct (centre' e); [intros [<-|[<-|[<-|[]]]]|intros [<-|[]]]; try apply clamp_ok; values; lra.
Qed.

(** Boxes, to pass over what is far apart *)

Definition range := option (bigZ * bigZ).
Definition within (r : range) x :=
  match r with Some (lo, hi) => real lo <= x * scale coarse <= real hi | None => True end.
Definition range_of a : range := match rough a with Ball m r => Some (m - r, m + r)%bigZ | Wide => None end.
Definition hull (a b : range) : range := x <- a;; y <- b;;
  Some (if BigZ.ltb (fst x) (fst y) then fst x else fst y, if BigZ.ltb (snd x) (snd y) then snd y else snd x).
Definition disjoint (a b : range) := match a, b with
  Some (lo, hi), Some (lo', hi') => BigZ.ltb hi lo' ||| BigZ.ltb hi' lo | _, _ => false end.
Definition span (a b : num) := hull (range_of a) (range_of b).
Lemma range_ok a : within (range_of a) a.
Proof.
  destruct (num_ok a) as [H _]. unfold range_of. destruct (rough a); [|easy].
  cbn [within holds] in *. autorewrite with real. extremes; lra.
Qed.
Lemma hull_ok a b x y z : within a x -> within b y -> Rmin x y <= z <= Rmax x y -> within (hull a b) z.
Proof.
  destruct a as [[lo hi]|], b as [[lo' hi']|]; try easy. cbn [within hull fst snd].
  pose proof (scale_pos coarse). destruct (real_less lo lo'), (real_less hi hi'); extremes; nra.
Qed.
Lemma span_ok (a b : num) z : Rmin a b <= z <= Rmax a b -> within (span a b) z.
Proof. apply hull_ok; apply range_ok. Qed.
Lemma disjoint_ok a b x : disjoint a b = true -> within a x -> within b x -> False.
Proof.
  destruct a as [[lo hi]|], b as [[lo' hi']|]; try easy. cbn [within disjoint].
  destruct (real_less hi lo'), (real_less hi' lo); try easy; lra.
Qed.

Definition box := (range * range)%type.
Definition covers (b : box) p d := forall q, distance q p <= d -> within (fst b) (X q) /\ within (snd b) (Y q).
Definition separate (a b : box) := disjoint (fst a) (fst b) ||| disjoint (snd a) (snd b).
Definition capsule (a b : point') (d : num) : box :=
  let side x y := hull (span (x - d) (x + d)) (span (y - d) (y + d)) in
  (side (X' a) (X' b), side (Y' a) (Y' b)).
Definition box_of e d := match centre' e with
  None => capsule (from' e) (to' e) d | Some c => capsule c c (d + distance' (from' e) c) end.
Lemma capsule_ok (a b : point') (d : num) u : 0 <= u <= 1 -> covers (capsule a b d) (mix a b u) d.
Proof.
  intros U q D. destruct (coordinates q (mix a b u)) as [H V].
  assert (forall (x y : num) z, Rabs (z - (x + u * (y - x))) <= d ->
    within (hull (span (x - d) (x + d)) (span (y - d) (y + d))) z) as K.
  { clear - U. intros x y z Z. set (o := z - (x + u * (y - x))) in *.
    apply (hull_ok _ _ (x + o) (y + o)); try (apply span_ok; values; clearbody o; extremes; lra).
    clear Z. unfold o. extremes; nra. }
  split; apply K; eapply Rle_trans; eassumption.
Qed.
Lemma covers_near b p q d e : covers b p (d + e) -> distance q p <= e -> covers b q d.
Proof. intros C L r M. apply C. pose proof (triangle r q p). lra. Qed.
Lemma box_ok (e : edge') (d : num) u : 0 <= u <= 1 -> covers (box_of e d) (along e u) d.
Proof.
  intros U. destruct e as [a b [c|]]; [|now apply capsule_ok].
  pose proof (capsule_ok c c (d + distance' a c) u U) as C. rewrite mix_same in C.
  apply (covers_near _ _ _ _ _ C), Req_le, (on_circle a b c).
Qed.
Lemma point_box (p : point') (d : num) : covers (capsule p p d) p d.
Proof. rewrite <- (mix_same p 0). apply capsule_ok. lra. Qed.
Lemma separate_ok a b p q d e :
  separate a b = true -> covers a p d -> covers b q e -> 0 <= d -> 0 <= e -> d + e <= distance p q.
Proof.
  intros S A B D E. apply Rnot_lt_le. intros L. pose proof (distance_nonneg p q).
  destruct (share 0 (d + e) d) as (u & U & V); [lra|].
  destruct (A (mix p q u)), (B (mix p q u)).
  1,2: try (rewrite (distance_scaled u _ _ q p), distance_sym;
    [nra|lra|apply same_point; unfold mix, along; plane; ring]).
  1,2: rewrite (distance_scaled (1 - u) _ _ p q); [nra|lra|apply same_point; unfold mix, along; plane; ring].
  apply either in S as [S|S]; eapply disjoint_ok; eassumption.
Qed.

(** Moving points, as (x / w, y / w) *)

Record body := Body { BX : fn; BY : fn; BW : fn }.
Definition shows b u p := 0 < BW b u /\ BX b u = BW b u * X p /\ BY b u = BW b u * Y p.
Definition still p := Body !(X' p) !(Y' p) !one.
(* The bend as a sine over 1 + a cosine. Dividing by that would make the exact forms far longer. *)
Definition bend_parts (a b c : point') := let v := minus' a c in let w := minus' b c in
  let r := dot' v v in let d := (one + dot' v w / r)%num in
  if (zero <' r) &&& (zero <' d) then ((cross' v w / r)%num, d) else (bend a b c, one).
Lemma bend_parts_ok a b c : let (n, d) := bend_parts a b c in 0 < d /\ val (bend a b c) = n / d.
Proof.
  unfold bend_parts, bend. generalize (dot' (minus' a c) (minus' a c)) (dot' (minus' a c) (minus' b c))
    (cross' (minus' a c) (minus' b c)). intros r k n. cbv zeta.
  destruct ((zero <' r) &&& _) eqn:E; facts; (split; [lra|]); [|lra].
  assert (r + k = r * (1 + k / r)) by (field; lra). field. split; nra.
Qed.
Definition moving e (u : fn) := match centre' e with
  | None => let v := minus' (to' e) (from' e) in
      Body (!(X' (from' e)) + !(X' v) * u) (!(Y' (from' e)) + !(Y' v) * u) !one
  | Some c => let a := minus' (from' e) c in let (n, d) := bend_parts (from' e) (to' e) c in
      let k := (!(two * n * d) * u)%fn in let kk := (!(n * n) * (u * u))%fn in let dd := (d * d)%num in
      Body (!(X' (from' e) * dd) + !(X' c - X' a) * kk - !(Y' a) * k)
           (!(Y' (from' e) * dd) + !(Y' c - Y' a) * kk + !(X' a) * k) (!dd + kk) end.
Lemma still_ok (p : point') u : shows (still p) u p.
Proof. unfold shows. simpl. lra. Qed.
Lemma moving_ok (e : edge') (v : fn) u : shows (moving e v) u (along e (v u)).
Proof.
  destruct e as [a b [c|]]; [|unfold shows; simpl; lra].
  unfold along, moving. cbn [real_edge centre centre' option_map from to from' to'].
  change (v u * (cross _ _ / _)) with (v u * bend a b c). pose proof (bend_parts_ok a b c) as H.
  destruct (bend_parts a b c) as [n d], H as [D ->]. pose proof (Rle_0_sqr (v u * n)). unfold Rsqr in *.
  assert (0 < d * d) by nra. repeat split; simpl; [lra|field; lra..].
Qed.

Definition offset b (p : point') := Body (BX b - !(X' p) * BW b) (BY b - !(Y' p) * BW b) (BW b).
Lemma offset_ok b (q : point') u p : shows b u p -> shows (offset b q) u (p -. q).
Proof. unfold shows. simpl. intros (? & -> & ->). repeat split; [easy|ring..]. Qed.
(* It has the sign of the squared distance less [square]. *)
Definition excess a b (square : num) :=
  (let x := BX a * BW b - BX b * BW a in let y := BY a * BW b - BY b * BW a in
   let w := BW a * BW b in x * x + y * y - !square * (w * w))%fn.
Lemma excess_ok a b square u p q : shows a u p -> shows b u q ->
  exists k, 0 < k /\ excess a b square u = k * (distance p q * distance p q - square).
Proof.
  intros (A & AX & AY) (B & BX' & BY'). exists (BW a u * BW b u * (BW a u * BW b u)).
  split; [repeat apply Rmult_lt_0_compat; easy|].
  rewrite distance_squared. unfold excess. meanings. rewrite AX, AY, BX', BY'. plane. ring.
Qed.
Definition apart a b d := nonneg (excess a b (d * d)).
Lemma apart_ok a b d u p q : says (apart a b d) u -> shows a u p -> shows b u q -> d <= distance p q.
Proof.
  intros H A B. destruct (excess_ok _ _ (d * d) _ _ _ A B) as (k & K & E).
  change (0 <= excess a b (d * d) u) in H. values. pose proof (distance_nonneg p q).
  assert (d * d <= distance p q * distance p q) by nra. nra.
Qed.

(* Whether a + b v + c v^2 >= 0 for 0 <= v <= 1. [spare] is a multiple of 4ac - b^2. *)
Definition quadratic (a b c spare : fn) :=
  and' (or' (or' (nonneg b) (nonneg (- (b + c + c)))) (or' (nonneg (- c)) (nonneg spare)))
       (and' (nonneg a) (nonneg (a + b + c))).
Lemma quadratic_ok (a b c spare : fn) u k v : says (quadratic a b c spare) u -> 0 <= v <= 1 ->
  0 <= k -> 4 * a u * c u - b u * b u = k * spare u -> 0 <= a u + b u * v + c u * (v * v).
Proof.
  unfold quadratic. meanings. generalize (a u) (b u) (c u) (spare u). clear. intros a b c s [H []] V K E.
  assert (0 <= v * (1 - v)) by nra. destruct (Rle_dec c 0); [nra|].
  destruct H as [[|]|[|]]; [nra| |lra|].
  - assert (0 <= (1 - v) * (- (b + c + c) + c * (1 - v))) by (apply Rmult_le_pos; nra). lra.
  - pose proof (Rle_0_sqr (b + 2 * c * v)). unfold Rsqr in *.
    apply (Rmult_le_reg_l (4 * c)); nra.
Qed.
Definition off_edge b e (d : num) := match centre' e with
  | None => let v := minus' (to' e) (from' e) in let p := offset b (from' e) in
      let ww := (BW p * BW p)%fn in let side := (!(X' v) * BY p - !(Y' v) * BX p)%fn in
      quadratic (BX p * BX p + BY p * BY p - !(d * d) * ww)
        (!(- two) * BW p * (!(X' v) * BX p + !(Y' v) * BY p)) (!(dot' v v) * ww)
        (!(d * d * dot' v v) * - ww + side * side)
  | Some c => let s := minus' (from' e) c in let p := offset b c in
      let h := bend (from' e) (to' e) c in
      (let far := BX p * BX p + BY p * BY p + !(dot' s s - d * d) * (BW p * BW p) in
       let toward := !two * BW p * (!(X' s) * BX p + !(Y' s) * BY p) in
       let a := far - toward in let c := !(h * h) * (far + toward) in
       let b := !(#(-4) * h) * BW p * (!(X' s) * BY p - !(Y' s) * BX p) in
       quadratic a b c (!(#4) * a * c - b * b))%fn end.
Lemma off_edge_ok b (e : edge') d u p v :
  says (off_edge b e d) u -> shows b u p -> 0 <= v <= 1 -> d <= distance p (along e v).
Proof.
  intros H (W & PX & PY) V. apply at_least. assert (0 < BW b u * BW b u) by nra.
  destruct e as [f t [c|]]; unfold along, off_edge in *;
    cbn [real_edge centre centre' option_map from to from' to'] in *.
  - change (v * (cross _ _ / _)) with (v * bend f t c). revert H. generalize (bend f t c). intros h H.
    eapply (quadratic_ok _ _ _ _ _ 1) in H; [|exact V|lra|meanings; ring].
    assert (0 < 1 + v * h * (v * h)) by nra.
    apply (Rmult_le_reg_l (BW b u * BW b u * (1 + v * h * (v * h)))); [nra|].
    apply Rminus_le, Ropp_le_cancel. rewrite Ropp_0. eapply Rle_trans; [exact H|]. apply Req_le.
    clear H. simpl. rewrite PX, PY. plane. simpl. field. lra.
  - eapply (quadratic_ok _ _ _ _ _ (4 * (BW b u * BW b u))) in H; [|exact V|lra|simpl; ring].
    apply (Rmult_le_reg_l (BW b u * BW b u)); [easy|]. simpl in H. rewrite PX, PY in H. plane. simpl. lra.
Qed.

(** Walls: an edge and a thickness. A disk is a thick point. *)

Definition wall := (edge' * num)%type.
Definition walls s : list wall := map (fun e => (e, zero)) (edges' s) ++
  map (fun d : point' * num => (Edge' (fst d) (fst d) None, snd d)) (disks' s).
Definition clears (w : wall) d p := forall u, 0 <= u <= 1 -> d + snd w <= distance p (along (fst w) u).
Lemma walls_ok (s : scene') d p : clear_by s d p <-> forall w, In w (walls s) -> clears w d p.
Proof.
  rewrite clear_by_ok. unfold walls. split.
  - intros [E D] w [(e & <- & I)%in_map_iff|([c r] & <- & I)%in_map_iff]%in_app_or u U; cbn [fst snd].
    + values. rewrite Rplus_0_r. auto.
    + change (along _ u) with (mix c c u). rewrite mix_same. auto.
  - intros H. split.
    + intros e u I U. rewrite <- (Rplus_0_r d). apply (H (e, zero)); [|easy].
      apply in_or_app. left. now apply (in_map (fun e => (e, zero))).
    + intros c r I. rewrite <- (mix_same c 0). apply (H (Edge' c c None, r)); [|lra].
      apply in_or_app. right. apply in_map_iff. now exists (c, r).
Qed.

(** The even-odd rule *)

Definition left_of' (a b p : point') := let side := cross' (minus' b a) (minus' p a) in
  left <- less' zero side;; right <- less' side zero;; down <- less' (Y' b) (Y' a);;
  rise <- less' (Y' a) (Y' b);; on <- less' (X' a) (X' b);;
  Some (left || negb right && (down || negb rise && on)).
Definition crosses' (p : point') e := let a := from' e in let b := to' e in
  low <- less' (Y' p) (Y' a);; high <- less' (Y' p) (Y' b);;
  chord <- (if xorb low high then l <- left_of' a b p;; Some (eqb l high) else Some false);;
  match centre' e with None => Some (xorb chord false) | Some c =>
    near <- less' (distance' p c) (distance' a c);; l <- left_of' a b p;; m <- left_of' a b c;;
    Some (xorb chord (near && xorb l m)) end.
Fixpoint inside' p ring := match ring with
  | [] => Some false | e :: ring => a <- crosses' p e;; b <- inside' p ring;; Some (xorb a b) end.
Definition free' s p :=
  every (fun ring => match inside' p ring with Some true => true | _ => false end) (boundary' s) &&&
  every (fun ring => match inside' p ring with Some false => true | _ => false end) (polygons' s).

Lemma left_of_ok (a b p : point') : agrees (left_of' a b p) (left_of a b p).
Proof. repeat (eapply agrees_then; [apply less_ok|]). now apply agrees_now. Qed.
Lemma crosses_ok (p : point') (e : edge') : agrees (crosses' p e) (crosses p e).
Proof.
  do 2 (eapply agrees_then; [apply less_ok|]).
  apply agrees_then with (a := xorb (Y p <? Y (from e)) (Y p <? Y (to e)) &&
    eqb (left_of (from e) (to e) p) (Y p <? Y (to e))).
  { cbn [real_edge real_point from to Y]. destruct xorb; [eapply agrees_then; [apply left_of_ok|]|];
      now apply agrees_now. }
  destruct e as [a b [c|]]; [|now apply agrees_now]. eapply agrees_then; [apply less_ok|].
  do 2 (eapply agrees_then; [apply left_of_ok|]). now apply agrees_now.
Qed.
Lemma inside_ok (p : point') ring : agrees (inside' p ring) (inside p (map real_edge ring)).
Proof.
  induction ring; [now apply agrees_now|]. cbn [inside']. eapply agrees_then; [apply crosses_ok|].
  eapply agrees_then; [eassumption|]. now apply agrees_now.
Qed.
Lemma free_ok (s : scene') (p : point') : free' s p = true -> free s p.
Proof.
  intros [A B]%both. split; intros ? (ring & <- & I)%in_map_iff; symmetry; apply inside_ok;
    [apply (every_ok _ _ A) in I|apply (every_ok _ _ B) in I]; now destruct (inside' p ring) as [[]|].
Qed.
