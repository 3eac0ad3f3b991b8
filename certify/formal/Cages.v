(* A cage is a closed chain that lies at known depths in the walls. Every ray from inside meets it,
   and a centre stays short of that meeting by the depth there. *)
Require Export Fences.

Definition on (c : chain) p := exists (a b : point') u, In (a, b) c /\ 0 <= u <= 1 /\ p = mix a b u.
Definition caged c p := on c p \/ winding c p <> 0%Z.
Lemma not_on c p : ~ on c p -> forall e : point' * point', In e c -> off p (fst e) (snd e).
Proof. intros N [a b] I u U E. apply N. now exists a, b, u. Qed.
Ltac points := apply same_point; unfold mix, along; plane; ring.

Lemma segment_meets c p q : closed c -> caged c p ->
  (exists u, 0 <= u <= 1 /\ on c (mix p q u)) \/ winding c q <> 0%Z.
Proof.
  intros Z [O|W]. { left. exists 0. unfold mix. rewrite along_0. split; [lra|easy]. }
  apply Classical_Prop.NNPP. intros N. apply N. right.
  set (u x := Rmax 0 (- Rmax (-1) (- x))). assert (u 0 = 0 /\ u 1 = 1) as [A B] by (unfold u; extremes; lra).
  replace p with (mix p q (u 0)) in W by (rewrite A; points).
  replace q with (mix p q (u 1)) by (rewrite B; points).
  rewrite (winding_kept c (fun x => mix p q (u x)) Z) with (b := 0); [easy|..]; intros t.
  - apply steady_along. unfold u. continuous.
  - apply not_on. intros O. apply N. left. exists (u t). split; [unfold u; extremes; lra|easy].
Qed.

(* Outside a square that holds the chain, the crossings cancel. *)
Lemma winding_far (c : chain) p : exists M, 0 <= M /\ forall q,
  M <= Rabs (X q - X p) \/ M <= Rabs (Y q - Y p) ->
  let g (v : point') := if X q <? X p then Z.b2z (Y q <? Y v) else 0%Z in
  winding c q = total (fun e => g (snd e) - g (fst e))%Z c.
Proof.
  induction c as [|[a b] c (M & P & IH)]. { exists 0. split; [lra|easy]. }
  pose proof (distance_nonneg a p). pose proof (distance_nonneg b p).
  exists (M + distance a p + distance b p + 1). split; [lra|]. intros q F.
  apply (f_equal2 Z.add); [|apply IH; lra]. cbn [fst snd].
  destruct (coordinates a p), (coordinates b p). set (v := real_point a) in *. set (w := real_point b) in *.
  assert (K : X q < X p /\ X q < X v /\ X q < X w \/ X p < X q /\ X v < X q /\ X w < X q \/
    Y q < Y v /\ Y q < Y w \/ Y v < Y q /\ Y w < Y q) by (extremes; lra).
  clearbody v w. clear - K. unfold crossing.
  replace (cross _ _) with ((X w - X q) * (Y q - Y v) + (Y w - Y q) * (X v - X q)) by (plane; ring).
  destruct K as [K|[K|[K|K]]]; order; try reflexivity; exfalso; nra.
Qed.
Theorem ray_meets c p w : closed c -> caged c p -> dot w w = 1 -> exists t, 0 <= t /\ on c (p +. t *: w).
Proof.
  intros Z C W. destruct (winding_far c p) as (M & P & F).
  destruct (segment_meets c p (p +. 2 * M *: w) Z C) as [(u & U & O)|[]].
  - exists (u * (2 * M)). split; [nra|]. now replace (p +. _) with (mix p (p +. 2 * M *: w) u) by points.
  - rewrite F; [apply (Z (fun v => if _ <? _ then Z.b2z (_ <? Y v) else 0%Z))|]. plane.
    assert (K : X w <= - / 2 \/ / 2 <= X w \/ Y w <= - / 2 \/ / 2 <= Y w) by nra.
    clear - K P. destruct K as [|[|[|]]]; [left|left|right|right]; extremes; nra.
Qed.
Lemma on_ray o w r t : dot w w = 1 -> r <= t -> distance (o +. t *: w) (o +. r *: w) = t - r.
Proof.
  intros W L. unfold distance. rewrite <- (sqrt_square (t - r)), <- (Rmult_1_r (_ * _)), <- W by lra.
  f_equal. plane. ring.
Qed.
Lemma ray_length o w t : dot w w = 1 -> 0 <= t -> distance (o +. t *: w) o = t.
Proof. intros. replace o with (o +. 0 *: w) at 2 by points. rewrite on_ray; lra. Qed.

(** Depths *)

Definition deep s a b m n := forall p u,
  clear_by s (radius s) p -> 0 <= u <= 1 -> (1 - u) * m + u * n <= distance p (mix a b u).
(* How far an edge strays from its chord, between two of its points. *)
Definition sag e u v := match centre' e with None => zero
  | Some c => let k := (v - u) * bend (from' e) (to' e) c in distance' (from' e) c * (k * k) / two end%num.
Lemma sag_ok (e : edge') (u v : num) t : 0 <= t <= 1 ->
  distance (mix (along e u) (along e v) t) (along e (u + t * (v - u))) <= sag e u v.
Proof.
  intros T. destruct e as [a b [c|]]; unfold sag, mix, along;
    cbn [real_edge centre centre' option_map from to from' to']; values.
  2: { apply at_most; plane; lra. }
  change (cross _ _ / _) with (val (bend a b c)). change (val (distance' a c)) with (distance a c).
  generalize (val (bend a b c)) (val u) (val v) (real_point a) (real_point c). clear - T. intros h u v a c.
  measure a c. set (k := (v - u) * h). assert (K : 0 <= distance a c * (k * k) / 2) by nra.
  apply at_most; [easy|]. set (D := dot _ _). pose (f w := 1 + w * h * (w * h)).
  assert (F : forall w, 1 <= f w) by (intros w; pose proof (Rle_0_sqr (w * h)); unfold f, Rsqr in *; lra).
  pose proof (F u) as A. pose proof (F v) as B. pose proof (F (u + t * (v - u))) as C.
  assert (E : D * (f u * f v * f (u + t * (v - u))) =
    Rsqr (4 * t * (1 - t)) * (distance a c * distance a c * (k * k * k * k) / 4)).
  { rewrite distance_squared. unfold D, k, f, Rsqr in *. plane. field. lra. }
  assert (P : 0 <= D) by apply square_nonneg. assert (Q : 1 <= f u * f v) by (clear - A B; nra).
  apply Rle_trans with (D * (f u * f v * f (u + t * (v - u)))).
  { rewrite <- (Rmult_1_r D) at 1. apply Rmult_le_compat_l; [easy|clear - Q C; nra]. }
  assert (S : 0 <= 4 * t * (1 - t) <= 1).
  { clear - T. pose proof (Rle_0_sqr (2 * t - 1)). unfold Rsqr in *. nra. }
  rewrite E. apply Rle_trans with (1 * (distance a c * distance a c * (k * k * k * k) / 4)); [|lra].
  apply Rmult_le_compat_r; [pose proof (Rmult_le_pos _ _ K K); lra|clear - S; unfold Rsqr; nra].
Qed.

(* A wall's number, and where on it to measure from for each end. *)
Definition hold := (nat * num * num)%type.
Definition depths s (ws : list wall) a b := flat_map (fun '((k, u, v) : hold) =>
  match nth_error ws k with None => [] | Some (e, thick) =>
    let u := clamp u in let v := clamp v in let reach := radius' s + thick - sag e u v in
    [(reach - distance' a (along' e u), reach - distance' b (along' e v))] end%num).
Lemma depths_ok (s : scene') (a b : point') l (m n : num) :
  In (m, n) (depths s (walls s) a b l) -> deep s a b m n.
Proof.
  intros ([[k u] v] & _ & I)%in_flat_map p t C T. destruct nth_error as [[e thick]|] eqn:E; [|easy].
  apply nth_error_In, (proj1 (walls_ok _ _ _) C) in E. destruct I as [[= <- <-]|[]].
  generalize (clamp_ok u) (clamp_ok v). generalize (clamp u) (clamp v). clear u v. intros u v U V. values.
  change (val (distance' ?p ?q)) with (distance p q). rewrite <- !along_ok.
  specialize (E (u + t * (v - u)) ltac:(nra)). cbn [fst snd real_scene radius] in E.
  pose proof (sag_ok e u v t T). pose proof (convex a b (along e u) (along e v) t T).
  set (q := mix (along e u) _ t) in *.
  pose proof (triangle p (mix a b t) q). pose proof (triangle p q (along e (u + t * (v - u)))). lra.
Qed.

Record cage (s : scene') := Cage { bars : list (point' * point' * list (num * num));
  outline := map fst bars; outline_closed : closed outline;
  bars_ok : forall a b l (m n : num), In (a, b, l) bars -> In (m, n) l -> deep s a b m n }.
Arguments bars {s}. Arguments outline {s}. Arguments outline_closed {s}.
Program Definition cage_of s (ring : list (point' * list hold)) := let ws := walls s in
  Cage s (map (fun e => let a := fst (fst e) in let b := fst (snd e) in
    (a, b, depths s ws a b (snd (fst e)))) (sides ring)) _ _.
Next Obligation.
  intros g. rewrite <- (sides_closed ring (fun v => g (fst v))). induction (sides ring); simpl; congruence.
Qed.
Next Obligation. apply in_map_iff in H as (e & [= <- <- <-] & _). eapply depths_ok; eassumption. Qed.

Section Cage.
Context {s : scene'} (c : cage s).
(* Where a centre may be while it has not left the cage. *)
Definition room p := clear_by s (radius s) p /\ caged (outline c) p.
Lemma leaves p w : room p -> dot w w = 1 -> exists t, 0 <= t /\ on (outline c) (p +. t *: w).
Proof. intros [_ C]. apply ray_meets; [apply outline_closed|easy]. Qed.

Definition all_bars f := every (fun '(a, b, l) => some (fun '(m, n) => f a b m n) l) (bars c).
Lemma all_bars_ok f p y : all_bars f = true -> room p -> on (outline c) y ->
  exists (a b : point') (m n : num) u,
    f a b m n = true /\ 0 <= u <= 1 /\ y = mix a b u /\ (1 - u) * m + u * n <= distance p y.
Proof.
  intros H [C _] (a & b & u & I & U & ->).
  assert (J : In (a, b) (map fst (bars c))) by now destruct c.
  apply in_map_iff in J as ([? l] & E & J). simpl in E. subst.
  destruct (some_ok _ _ (every_ok _ _ H _ J)) as ([m n] & L & F). exists a, b, m, n, u.
  repeat split; try easy. now apply (bars_ok s c a b l).
Qed.

(* A bound on a convex measure that grows at unit rate along some ray. *)
Definition capped (f : point' -> num) top := all_bars (fun a b m n => (f a - m <=' top) &&& (f b - n <=' top)).
Lemma capped_ok f' top (f : point -> R) p w : capped f' top = true -> room p -> dot w w = 1 ->
  (forall a, val (f' a) = f a) -> (forall a b u, 0 <= u <= 1 -> f (mix a b u) <= (1 - u) * f a + u * f b) ->
  (forall t, 0 <= t -> f (p +. t *: w) = f p + t) -> f p <= top.
Proof.
  intros H P W E V G. destruct (leaves p w P W) as (t & T & O).
  destruct (all_bars_ok _ _ _ H P O) as (a & b & m & n & u & F & U & M & D). facts. rewrite E in *.
  rewrite distance_sym, ray_length in D by easy. specialize (V a b u U). rewrite <- M, G in V by easy. nra.
Qed.

(* A claim about every point of the cage, in its offset from o and its depth. *)
Definition sweep o (goal : fn -> fn -> fn -> claim) := all_bars (fun a b m n => throughout zero one (fun t =>
  goal (!(X' a - X' o) + !(X' b - X' a) * t) (!(Y' a - Y' o) + !(Y' b - Y' a) * t) (!m + !(n - m) * t))%fn).
Lemma sweep_ok (o : point') goal p q : sweep o goal = true -> room p -> on (outline c) q ->
  exists (x y m : fn) u, says (goal x y m) u /\ q -. o = Point (x u) (y u) /\ m u <= distance p q.
Proof.
  intros H P O. destruct (all_bars_ok _ _ _ H P O) as (a & b & m & n & u & F & U & -> & D).
  destruct (throughout_ok _ _ _ u F U) as (t & v & <- & S). do 4 eexists. split; [exact S|]. meanings.
  split; [|lra]. apply same_point; simpl; ring.
Qed.
End Cage.
