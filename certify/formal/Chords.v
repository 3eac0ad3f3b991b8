(* An edge may lean on a chord of a curved wall, with a reach that is less by the chord's sag. *)
Require Export Fences.

Lemma somewhere f : (forall x, continuity_pt f x) -> f 0 <= 0 -> 0 <= f 1 -> exists x, 0 <= x <= 1 /\ f x = 0.
Proof. intros C A B. destruct (IVT_cor f 0 1 C) as [x ?]; [lra|nra|eauto]. Qed.

Definition turned a k := / (1 + k * k) *: ((1 - k * k) *: a +. 2 * k *: Point (- Y a) (X a)).
Lemma weighted c x y z p q g : 0 < p + q -> p *: x +. q *: y = g *: z ->
  mix (c +. x) (c +. y) (q / (p + q)) -. c = g / (p + q) *: (c +. z -. c).
Proof.
  intros T Z. transitivity (/ (p + q) *: (p *: x +. q *: y)); [|rewrite Z];
    apply same_point; unfold mix, along; plane; field; lra.
Qed.

(* The ray from the centre through a point of a chord meets the arc. *)
Lemma behind_chord a b c u v k : let e := Edge a b (Some c) in 0 <= u <= 1 -> 0 <= v <= 1 -> 0 <= k <= 1 ->
  exists w m, 0 <= w <= 1 /\ 0 <= m /\ mix (along e u) (along e v) k -. c = m *: (along e w -. c).
Proof.
  intros e U V K. unfold mix, along, e. cbn [from to centre].
  generalize (cross (a -. c) (b -. c) / (dot (a -. c) (a -. c) + dot (a -. c) (b -. c))). intros h.
  generalize (a -. c). intros r.
  set (g x y := 1 + x * h * (y * h)). set (w s := u + s * (v - u)).
  assert (G : forall x y, 0 <= x -> 0 <= y -> 0 < g x y).
  { intros x y ? ?. assert (0 <= x * y * (h * h)) by (apply Rmult_le_pos; nra). unfold g. lra. }
  (* The point at [w s] is in the direction of the chord's ends with the weights p and q. *)
  set (p s := (1 - s) * (g (w s) v * g u u)). set (q s := s * (g (w s) u * g v v)).
  assert (W : forall s, 0 <= s <= 1 -> 0 <= w s <= 1 /\ 0 < g (w s) v * g u u /\ 0 < g (w s) u * g v v).
  { intros s S. assert (0 <= w s <= 1) by (unfold w; nra).
    now repeat split; try apply Rmult_lt_0_compat; try apply G. }
  destruct (somewhere (fun s => (1 - k) * q s - k * p s)) as (s & S & E).
  { intros x. unfold p, q, g, w. continuous. }
  { destruct (W 0) as (_ & ? & _); unfold p, q; nra. } { destruct (W 1) as (_ & _ & ?); unfold p, q; nra. }
  destruct (W s S) as (I & A & B). assert (T : 0 < p s + q s) by (unfold p, q; destruct (Rle_dec s (/ 2)); nra).
  exists (w s), (g u v * g (w s) (w s) / (p s + q s)). split; [easy|]. split.
  { apply Rlt_le, Rdiv_lt_0_compat; [apply Rmult_lt_0_compat; now apply G|easy]. }
  replace k with (q s / (p s + q s)) by (apply (Rmult_eq_reg_r (p s + q s)); [field_simplify|]; lra).
  assert (Z : p s *: turned r (u * h) +. q s *: turned r (v * h) =
    g u v * g (w s) (w s) *: turned r (w s * h)).
  { generalize (G u u), (G v v), (G (w s) (w s)). clear - U V I. unfold p, q, g, turned. intros.
    apply same_point; plane; unfold w in *; field; repeat split; lra. }
  exact (weighted c _ _ _ _ _ _ T Z).
Qed.

Lemma sag_bound a b c w k m r : distance a c = r -> distance b c = r -> distance w c = r -> 0 <= k <= 1 ->
  0 <= m -> mix a b k -. c = m *: (w -. c) ->
  distance (mix a b k) w <= r - sqrt (r * r - dot (a -. b) (a -. b) / 4).
Proof.
  intros A B W K M E. pose proof (distance_scaled _ _ _ _ _ M E) as D.
  pose proof (convex a b c c k K) as L. rewrite mix_same, A, B, D, W in L.
  assert (0 <= r) by (rewrite <- A; apply distance_nonneg).
  assert (sqrt (r * r - dot (a -. b) (a -. b) / 4) <= m * r).
  { rewrite <- W at 3. rewrite <- D. apply sqrt_le_1_alt.
    replace (r * r) with ((1 - k) * (distance a c * distance a c) + k * (distance b c * distance b c))
      by (rewrite A, B; ring).
    pose proof (Rmult_le_pos _ _ (Rle_0_sqr (k - / 2)) (square_nonneg (a -. b))).
    rewrite !distance_squared. unfold Rsqr, mix, along in *. plane. lra. }
  enough (distance (mix a b k) w <= r - m * r) by lra. apply at_most; [lra|].
  replace (mix a b k -. w) with (mix a b k -. c -. (w -. c)) by (apply same_point; plane; ring).
  rewrite E. apply Req_le.
  transitivity ((1 - m) * (1 - m) * (distance w c * distance w c));
    [rewrite distance_squared; plane|rewrite W]; ring.
Qed.

Definition chord_holds (d : num) (e : edge') a b := match centre' e with None => false | Some c =>
  let r := distance' (from' e) c in
  some (fun u => some (fun v => let p := along' e u in let q := along' e v in
    wall_holds (d - (r - sqrt' (r * r - squared' p q / #4))) (Edge' p q None) a b) (spots e b)) (spots e a) end.
Lemma chord_holds_ok d (e : edge') (a b : point') k : chord_holds d e a b = true -> 0 <= k <= 1 ->
  exists u, 0 <= u <= 1 /\ distance (mix a b k) (along e u) < d.
Proof.
  destruct e as [f t [c|]]; [|easy]. set (e := Edge' f t (Some c)).
  intros (u & U%spots_ok & (v & V%spots_ok & H)%some_ok)%some_ok K.
  destruct (wall_holds_ok _ _ _ _ _ H K) as (j & J & L). clear H.
  change (distance (mix a b k) (mix (along' e u) (along' e v) j) < d - (distance f c - sqrt (distance f c *
    distance f c - dot (along' e u -. along' e v) (along' e u -. along' e v) / 4))) in L.
  rewrite <- !along_ok in L. destruct (behind_chord f t c u v j U V J) as (w & m & W & M & E).
  apply (sag_bound _ _ _ _ _ _ (distance f c)) in E; try apply on_circle; try assumption.
  exists w. split; [easy|]. pose proof (triangle (mix a b k) (mix (along e u) (along e v) j) (along e w)).
  change (Edge f t (Some (real_point c))) with (real_edge e) in E. lra.
Qed.

Definition leans s := let ws := map (fun w : wall => let d := (radius' s + snd w)%num in
    (fst w, d, box_of (fst w) d)) (walls s) in
  fun e : point' * point' => let b := capsule (fst e) (fst e) zero in
    some (fun '(w, d, a) => negb (separate a b) &&& chord_holds d w (fst e) (snd e)) ws.
Lemma leans_ok (s : scene') e : leans s e = true -> barred s (fst e) (snd e).
Proof.
  intros (? & (w & <- & I)%in_map_iff & [_ H]%both)%some_ok p C k K ->.
  destruct (chord_holds_ok _ _ _ _ _ H K) as (u & U & L). pose proof (proj1 (walls_ok _ _ _) C w I u U).
  cbn [real_scene radius] in *. values. lra.
Qed.
