(* A band ranks the points of a cage, so that two centres of equal rank would overlap. *)
Require Export Cages.

(* Centres keep from [low] to [high]: to the left of a slab's axis, or away from an annulus's hub.
   The axis is a unit vector, and is an annulus's cut. [hub_holds] may name a wall near the hub. *)
Inductive band := Slab (axis : point') (low high : num)
  | Annulus (axis : point') (low high : num) (hub : point') (hub_holds : list hold).

(* For the angle a from the cut, this is - cot (a / 2). *)
Definition angle v o p := - cross v (p -. o) / (distance p o - dot v (p -. o)).
Definition rank b p := match b with Slab v _ _ => dot v p | Annulus v _ _ o _ => angle v o p end.
Definition rank' b p := match b with Slab v _ _ => dot' v p
  | Annulus v _ _ o _ => (- cross' v (minus' p o) / (distance' p o - dot' v (minus' p o)))%num end.
Lemma rank_ok b p : val (rank' b p) = rank b p.
Proof. now destruct b. Qed.

Lemma in_frame v w : dot v v = 1 -> dot v w * dot v w + cross v w * cross v w = dot w w.
Proof. intros V. rewrite <- (Rmult_1_l (dot w w)), <- V. plane. ring. Qed.
Lemma same_in_frame v w z : dot v v = 1 -> dot v w = dot v z -> cross v w = cross v z -> w = z.
Proof.
  intros V D C. pose proof (in_frame v (w -. z) V) as E.
  replace (dot v (w -. z)) with 0 in E by (plane; lra). replace (cross v (w -. z)) with 0 in E by (plane; lra).
  clear - E. pose proof (Rle_0_sqr (X w - X z)). pose proof (Rle_0_sqr (Y w - Y z)).
  apply same_point; apply Rminus_diag_uniq, Rsqr_0_uniq; unfold Rsqr in *; plane; lra.
Qed.
Lemma polar o p : 0 < distance p o -> exists w, dot w w = 1 /\ p = o +. distance p o *: w.
Proof.
  intros P. exists (/ distance p o *: (p -. o)). split; [|apply same_point; plane; field; lra].
  transitivity (dot (p -. o) (p -. o) / (distance p o * distance p o)); [plane|rewrite <- distance_squared];
    field; lra.
Qed.
Lemma ray_offset o t w : o +. t *: w -. o = t *: w.
Proof. points. Qed.
Lemma angle_on_ray v o w r : dot w w = 1 -> dot v w < 1 -> 0 < r ->
  angle v o (o +. r *: w) * (1 - dot v w) = - cross v w.
Proof. intros W L P. unfold angle. rewrite ray_length, ray_offset by lra. plane. field. nra. Qed.
Lemma same_angle v w z k : dot v v = 1 -> dot w w = 1 -> dot z z = 1 -> dot v w < 1 -> dot v z < 1 ->
  k * (1 - dot v w) = - cross v w -> k * (1 - dot v z) = - cross v z -> w = z.
Proof.
  intros V W Z A B C D. rewrite <- (in_frame v _ V) in W. rewrite <- (in_frame v _ V) in Z.
  assert (K : forall x y, x * x + y * y = 1 -> x < 1 -> k * (1 - x) = - y -> (1 + k * k) * (1 - x) = 2).
  { clear. intros x y U L E. replace y with (- (k * (1 - x))) in U by lra.
    apply (Rmult_eq_reg_l (1 - x)); lra. }
  apply K in W, Z; try easy. assert (E : 1 - dot v w = 1 - dot v z).
  { apply (Rmult_eq_reg_l (1 + k * k)); [lra|clear; nra]. }
  rewrite E in C. apply (same_in_frame v); lra.
Qed.

Section Bands.
Context {s : scene'} (c : cage s).

Lemma ahead_ok (w : point') top p : capped c (dot' w) top = true -> room c p -> dot w w = 1 -> dot w p <= top.
Proof.
  intros H P W. apply (capped_ok c _ _ (dot w) p w H P W); [easy|intros; unfold mix, along; plane; lra|].
  intros t _. rewrite <- (Rmult_1_r t) at 2. rewrite <- W. plane. ring.
Qed.

(* The cage meets the cut only at the hub. *)
Definition uncut v o := sweep c o (fun x y _ => let side := (!(X' v) * y - !(Y' v) * x)%fn in
  or' (nonneg (- (!(X' v) * x + !(Y' v) * y))) (or' (positive side) (positive (- side)))).
Lemma uncut_ok (v o : point') p t :
  uncut v o = true -> dot v v = 1 -> room c p -> on (outline c) (o +. t *: v) -> t <= 0.
Proof.
  intros H V P O. destruct (sweep_ok c _ _ _ _ H P O) as (x & y & m & u & S & E & _).
  rewrite ray_offset in E. injection E as A B. cbv zeta in S. meanings. rewrite <- A, <- B in S.
  apply (f_equal (Rmult t)) in V. plane. simpl in V. lra.
Qed.

(* A wall keeps centres from the hub, or the cage does: it meets every segment to the hub. *)
Definition hollow o low holds := some (fun d => low <=' fst d) (depths s (walls s) o o holds) |||
  sweep c o (fun x y m => nonneg (hypot x y + m - !low)).
Lemma hollow_ok (v o : point') low holds p :
  hollow o low holds = true -> uncut v o = true -> dot v v = 1 -> room c p -> low <= distance p o.
Proof.
  intros [([m n] & I%depths_ok & L)%some_ok|H]%either N V P.
  { specialize (I p 0 (proj1 P)). rewrite mix_same in I. facts. cbn [fst] in L. lra. }
  assert (exists u, 0 <= u <= 1 /\ on (outline c) (mix p o u)) as (u & U & O).
  { destruct (segment_meets _ p o (outline_closed c) (proj2 P)) as [|W]; [easy|].
    destruct (ray_meets _ o v (outline_closed c) (or_intror W) V) as (t & T & O).
    pose proof (uncut_ok _ _ _ _ N V P O). exists 1. split; [lra|]. replace t with 0 in O by lra.
    now replace (mix p o 1) with (o +. 0 *: v) by points. }
  destruct (sweep_ok c _ _ _ _ H P O) as (x & y & m & t & S & E & D). meanings.
  replace (sqrt _) with (distance (mix p o u) o) in S by (unfold distance; now rewrite E).
  rewrite (distance_scaled (1 - u) _ _ p o) in S by (lra || points).
  rewrite (distance_scaled u _ _ p o) in D by (lra || points). lra.
Qed.

Definition narrow b := match b with Slab v low high | Annulus v low high _ _ =>
  (dot' v v =' one) &&& (high - low <' two * radius' s) end &&& match b with
  | Slab v low high => capped c (dot' (Point' (- Y' v) (X' v))) high &&&
      capped c (dot' (Point' (Y' v) (- X' v))) (- low)
  | Annulus v low high o holds =>
      (zero <' low) &&& uncut v o &&& hollow o low holds &&& capped c (fun p => distance' p o) high end.

Lemma in_slab v low high p : narrow (Slab v low high) = true -> room c p ->
  dot v v = 1 /\ high - low < 2 * radius s /\ low <= cross v p <= high.
Proof.
  intros [H [A B]%both]%both P. facts. apply (ahead_ok _ _ p) in A, B; try easy; plane; simpl in *; lra.
Qed.
Lemma in_annulus v low high o holds p : narrow (Annulus v low high o holds) = true -> room c p ->
  dot v v = 1 /\ high - low < 2 * radius s /\
  exists r w, 0 < r /\ low <= r <= high /\ dot w w = 1 /\ dot v w < 1 /\ p = o +. r *: w.
Proof.
  intros [[V%eq_ok D%lt_ok]%both [[[L%lt_ok N]%both I]%both O]%both]%both P. change (dot v v = 1) in V.
  do 2 (split; [easy|]). apply (hollow_ok v _ _ _ p) in I; try easy. values.
  destruct (polar o p) as (w & W & E); [lra|]. exists (distance p o), w.
  assert (G : forall t, p +. t *: w = o +. (distance p o + t) *: w) by (intros; rewrite E at 1; points).
  repeat split; try easy; [lra|..].
  - apply (capped_ok c _ _ (fun p => distance p o) p w O P W); [easy|..].
    + intros a b u U. rewrite <- (mix_same o u) at 1. now apply convex.
    + intros t T. rewrite G. apply ray_length; lra.
  - apply Rnot_le_lt. intros K. pose proof (in_frame v w V) as F. rewrite W in F.
    assert (dot v w = 1) as J by (clear - K F; nra). rewrite J in F.
    assert (w = v) as -> by (apply (same_in_frame v); [lra..|]; transitivity 0; [clear - F; nra|plane; ring]).
    destruct (leaves c p v P V) as (t & T & M). rewrite G in M. apply (uncut_ok _ _ _ _ N V P) in M. lra.
Qed.

Lemma rank_continuous b f t :
  narrow b = true -> room c (f t) -> steady f t -> continuity_pt (fun x => rank b (f x)) t.
Proof.
  intros N P F. destruct b as [|v low high o holds]; unfold rank, angle; [plane; continuous|].
  destruct (in_annulus _ _ _ _ _ _ N P) as (_ & _ & r & w & ? & _ & W & ? & E).
  pose proof (continuous_distance f _ t F (steady_still o t)).
  assert (distance (f t) o - dot v (f t -. o) <> 0) by (rewrite E, ray_length by lra; plane; nra).
  plane. continuous.
Qed.
Lemma rank_differs b p q :
  narrow b = true -> room c p -> room c q -> 2 * radius s <= distance p q -> rank b p <> rank b q.
Proof.
  intros N P Q D E. destruct b as [v low high|v low high o holds]; cbn [rank] in E.
  - destruct (in_slab _ _ _ _ N P) as (V & L & A), (in_slab _ _ _ _ N Q) as (_ & _ & B).
    enough (distance p q <= high - low) by lra. apply at_most; [lra|]. rewrite <- (in_frame v _ V).
    replace (dot v (p -. q)) with 0 by (plane; lra).
    replace (cross v (p -. q)) with (cross v p - cross v q) by (plane; ring). clear - A B. nra.
  - destruct (in_annulus _ _ _ _ _ _ N P) as (V & L & r & w & R & ? & W & A & ->),
      (in_annulus _ _ _ _ _ _ N Q) as (_ & _ & t & z & T & ? & Z & B & ->).
    assert (w = z) as <-.
    { apply (same_angle v w z (angle v o (o +. r *: w))); try easy; [|rewrite E]; now apply angle_on_ray. }
    destruct (Rle_dec r t); [rewrite distance_sym in D|]; rewrite on_ray in D; lra.
Qed.

(* No centre ranks beyond the door, upwards or downwards. *)
Definition way (up : bool) := if up then one else (- one)%num.
Definition last_at b up door := let k := way up in let top := rank' b door in match b with
  | Slab v _ _ => capped c (dot' (Point' (k * X' v) (k * Y' v))) (k * top)
  | Annulus v _ _ o _ => sweep c o (fun x y _ => nonneg (!k *
      (!top * (hypot x y - (!(X' v) * x + !(Y' v) * y)) + (!(X' v) * y - !(Y' v) * x)))) end.
Lemma last_at_ok b up (door : point') p :
  last_at b up door = true -> narrow b = true -> room c p -> way up * (rank b p - rank b door) <= 0.
Proof.
  unfold last_at. rewrite <- (rank_ok b door). generalize (rank' b door). intros top H N P.
  destruct b as [v low high|v low high o holds]; cbn [rank].
  - destruct (in_slab _ _ _ _ N P) as [V _].
    apply (ahead_ok _ _ p) in H; [|easy|destruct up]; plane; simpl in *; lra.
  - destruct (in_annulus _ _ _ _ _ _ N P) as (V & _ & r & w & R & _ & W & A & ->).
    destruct (leaves c _ w P W) as (t & T & O). replace (_ +. t *: w) with (o +. (r + t) *: w) in O by points.
    destruct (sweep_ok c _ _ _ _ H P O) as (x & y & m & u & S & E & _). meanings.
    replace (sqrt _) with (distance (o +. (r + t) *: w) o) in S by (unfold distance; now rewrite E).
    rewrite ray_length in S by lra. rewrite ray_offset in E. injection E as E F. rewrite <- E, <- F in S.
    pose proof (f_equal (Rmult (way up * (r + t))) (angle_on_ray v o w r W A R)) as K.
    apply (Rmult_le_reg_l ((r + t) * (1 - dot v w))); [apply Rmult_lt_0_compat; lra|].
    clear - S K. plane. cbn [real_point X Y] in *. lra.
Qed.
End Bands.
