(* Tests that stop early, and facts about distance and continuity. *)
From Coq Require Export Lra Lia.
From Coq Require Classical_Prop.
Require Export Statement.

(* [vm_compute] works out both arguments of [andb], but only one branch of an [if]. *)
Notation "a &&& b" := (match a with true => b | false => false end) (at level 40, left associativity).
Notation "a ||| b" := (match a with true => true | false => b end) (at level 50, left associativity).
Fixpoint every {A} (f : A -> bool) l := match l with [] => true | x :: l => f x &&& every f l end.
Fixpoint some {A} (f : A -> bool) l := match l with [] => false | x :: l => f x ||| some f l end.

Lemma every_ok {A} (f : A -> bool) l : every f l = true -> forall x, In x l -> f x = true.
Proof. induction l; [easy|]. intros []%andb_prop x [<-|]; auto. Qed.
Lemma some_ok {A} (f : A -> bool) l : some f l = true -> exists x, In x l /\ f x = true.
Proof. induction l; [easy|]. intros [|(x & ? & ?)%IHl]%orb_prop; eauto with datatypes. Qed.
Lemma every_below f n : every f (seq 0 n) = true -> forall i, (i < n)%nat -> f i = true.
Proof. intros H i L. apply (every_ok _ _ H), in_seq. lia. Qed.
Lemma both (a b : bool) : a &&& b = true -> a = true /\ b = true.
Proof. apply andb_prop. Qed.
Lemma either (a b : bool) : a ||| b = true -> a = true \/ b = true.
Proof. apply orb_prop. Qed.
Ltac parts := repeat match goal with H : _ &&& _ = true |- _ => apply both in H as [H ?] end.

(* A computation that may give up, but never gives a wrong answer. *)
Definition agrees {A} (o : option A) (a : A) := forall r, o = Some r -> r = a.
Notation "x <- o ;; f" := (match o with Some x => f | None => None end)
  (at level 61, o at next level, right associativity).
Lemma agrees_then {A B} o (a : A) f (b : B) : agrees o a -> agrees (f a) b -> agrees (x <- o;; f x) b.
Proof. destruct o; [|easy]. intros H. now rewrite (H _ eq_refl). Qed.
Lemma agrees_now {A} (a b : A) : a = b -> agrees (Some a) b.
Proof. congruence. Qed.

Lemma less_spec a b : BoolSpec (a < b) (b <= a) (a <? b).
Proof. unfold less. destruct Rlt_dec; constructor; lra. Qed.
Ltac order := repeat match goal with |- context [?a <? ?b] => destruct (less_spec a b); try lra end.
Ltac extremes := unfold Rmax, Rmin, Rabs in *;
  repeat match goal with
  | |- context [Rle_dec ?a ?b] => destruct (Rle_dec a b)
  | _ : context [Rle_dec ?a ?b] |- _ => destruct (Rle_dec a b)
  | |- context [Rcase_abs ?a] => destruct (Rcase_abs a)
  | _ : context [Rcase_abs ?a] |- _ => destruct (Rcase_abs a) end.

Lemma share a b t : a <= t <= b -> exists u, 0 <= u <= 1 /\ t = a + u * (b - a).
Proof.
  intros. destruct (Req_dec a b). { exists 0. lra. }
  exists ((t - a) / (b - a)). assert (t = a + (t - a) / (b - a) * (b - a)) by (field; lra). nra.
Qed.

(** Distance *)

Ltac plane := unfold dot, cross, plus, minus, times in *; cbn [X Y from to centre] in *.
Lemma same_point p q : X p = X q -> Y p = Y q -> p = q.
Proof. destruct p, q; simpl; congruence. Qed.
Lemma square_nonneg v : 0 <= dot v v.
Proof. plane. nra. Qed.
Lemma distance_nonneg p q : 0 <= distance p q.
Proof. apply sqrt_pos. Qed.
Lemma distance_squared p q : distance p q * distance p q = dot (p -. q) (p -. q).
Proof. apply sqrt_sqrt, square_nonneg. Qed.
Ltac measure p q := pose proof (distance_nonneg p q); pose proof (distance_squared p q).
Lemma at_least d p q : d * d <= dot (p -. q) (p -. q) -> d <= distance p q.
Proof. measure p q. nra. Qed.
Lemma at_most d p q : 0 <= d -> dot (p -. q) (p -. q) <= d * d -> distance p q <= d.
Proof. measure p q. nra. Qed.
Lemma distance_sym p q : distance p q = distance q p.
Proof. unfold distance. f_equal. plane. ring. Qed.
Lemma distance_self p : distance p p = 0.
Proof. measure p p. plane. nra. Qed.
Lemma schwarz p q a b : dot (p -. q) (a -. b) <= distance p q * distance a b.
Proof.
  unfold distance. rewrite <- sqrt_mult by apply square_nonneg.
  eapply Rle_trans; [apply Rle_abs|]. rewrite <- sqrt_Rsqr_abs. apply sqrt_le_1_alt.
  pose proof (Rle_0_sqr (cross (p -. q) (a -. b))). unfold Rsqr in *. plane. lra.
Qed.
Lemma triangle p q r : distance p r <= distance p q + distance q r.
Proof.
  measure p q. measure q r. pose proof (schwarz p q q r). apply at_most; plane; lra.
Qed.
Lemma coordinates p q : Rabs (X p - X q) <= distance p q /\ Rabs (Y p - Y q) <= distance p q.
Proof.
  pose proof (Rle_0_sqr (X p - X q)). pose proof (Rle_0_sqr (Y p - Y q)). unfold Rsqr in *.
  split; apply at_least; plane; extremes; lra.
Qed.
Lemma distance_scaled k p q a b :
  0 <= k -> p -. q = k *: (a -. b) -> distance p q = k * distance a b.
Proof.
  intros K E. unfold distance. rewrite E. rewrite <- (sqrt_square k K) at 3.
  rewrite <- sqrt_mult_alt by nra. f_equal. plane. ring.
Qed.

Definition mix a b u := along (Edge a b None) u.
Lemma convex a b c d u : 0 <= u <= 1 ->
  distance (mix a b u) (mix c d u) <= (1 - u) * distance a c + u * distance b d.
Proof.
  intros. eapply Rle_trans; [apply (triangle _ (mix c b u))|].
  apply Rplus_le_compat; apply Req_le, distance_scaled; try lra;
    apply same_point; unfold mix, along; plane; ring.
Qed.
Lemma mix_same a u : mix a a u = a.
Proof. apply same_point; unfold mix, along; plane; ring. Qed.

Lemma along_0 e : along e 0 = from e.
Proof.
  unfold along. destruct (centre e); [cbv zeta; rewrite Rmult_0_l|]; apply same_point; plane; field.
Qed.
Lemma on_circle a b c u : distance (along (Edge a b (Some c)) u) c = distance a c.
Proof.
  unfold distance, along. cbn [from to centre]. generalize (u * (cross (a -. c) (b -. c) /
    (dot (a -. c) (a -. c) + dot (a -. c) (b -. c)))). intros k. f_equal. plane. field. nra.
Qed.
Lemma arc_end a b c : dot (a -. c) (a -. c) = dot (b -. c) (b -. c) ->
  0 < dot (a -. c) (a -. c) + dot (a -. c) (b -. c) -> along (Edge a b (Some c)) 1 = b.
Proof.
  intros E D. unfold along. cbn [from to centre].
  transitivity (c +. (b -. c)); [|apply same_point; plane; ring].
  set (v := a -. c) in *. set (w := b -. c) in *. set (k := 1 * _).
  assert (K : k * (dot v v + dot v w) = cross v w) by (unfold k; field; lra). clearbody k v w.
  assert (A : X w - X v + k * (Y w + Y v) = 0 /\ Y w - Y v - k * (X w + X v) = 0).
  { split; apply (Rmult_eq_reg_r (dot v v + dot v w)); try lra.
    - transitivity ((X w - X v) * (dot v v + dot v w) + cross v w * (Y w + Y v)).
      { rewrite <- K. ring. } transitivity (X v * (dot w w - dot v v)); [plane|rewrite E]; ring.
    - transitivity ((Y w - Y v) * (dot v v + dot v w) - cross v w * (X w + X v)).
      { rewrite <- K. ring. } transitivity (Y v * (dot w w - dot v v)); [plane|rewrite E]; ring. }
  destruct A as [A B]. pose proof (f_equal (Rmult k) A). pose proof (f_equal (Rmult k) B).
  assert (0 < 1 + k * k) by nra. f_equal.
  apply same_point; plane; apply (Rmult_eq_reg_l (1 + k * k)); try lra;
    rewrite <- Rmult_assoc, Rinv_r; lra.
Qed.

(** Continuity *)

Definition near t (P : R -> Prop) := exists d, 0 < d /\ forall x, Rabs (x - t) < d -> P x.
Lemma near_all t (P : R -> Prop) : (forall x, P x) -> near t P.
Proof. exists 1. split; [lra|auto]. Qed.
Lemma near_with t (P Q : R -> Prop) : near t P -> near t (fun x => P x -> Q x) -> near t Q.
Proof.
  intros (a & A & HP) (b & B & HQ). exists (Rmin a b). split. { now apply Rmin_pos. }
  intros x L. apply Rmin_Rgt_l in L as []. auto.
Qed.
Lemma near_here t P : near t P -> P t.
Proof. intros (d & D & H). apply H. extremes; lra. Qed.
Lemma near_list {A} t (P : A -> R -> Prop) l :
  (forall a, In a l -> near t (P a)) -> near t (fun x => forall a, In a l -> P a x).
Proof.
  induction l as [|a l IH]; intros H. { now apply near_all. }
  apply (near_with _ _ _ (H a (in_eq _ _))), (near_with _ _ _ (IH (fun b I => H b (in_cons _ _ _ I)))).
  apply near_all. intros x L E b [<-|]; auto.
Qed.
Lemma continuous_near f t :
  continuity_pt f t <-> forall e, 0 < e -> near t (fun x => Rabs (f x - f t) < e).
Proof.
  split; intros H e E; destruct (H e E) as (d & D & N); exists d; split; auto.
  - intros x L. destruct (Req_dec t x) as [<-|]. { extremes; lra. } now apply N.
  - intros x [_ L]. now apply N.
Qed.
Lemma near_less f g t : continuity_pt f t -> continuity_pt g t ->
  near t (fun x => f t < g t -> f x < g x).
Proof.
  intros F G. destruct (Rlt_dec (f t) (g t)); [|now apply near_all].
  apply (near_with _ _ _ (proj1 (continuous_near _ _) (continuity_pt_minus _ _ _ G F)
    (g t - f t) ltac:(lra))), near_all. unfold minus_fct. intros. extremes; lra.
Qed.

Definition steady (f : R -> point) t :=
  continuity_pt (fun x => X (f x)) t /\ continuity_pt (fun x => Y (f x)) t.
Lemma continuous_max f g t :
  continuity_pt f t -> continuity_pt g t -> continuity_pt (fun x => Rmax (f x) (g x)) t.
Proof.
  rewrite !continuous_near. intros F G e E.
  apply (near_with _ _ _ (F e E)), (near_with _ _ _ (G e E)), near_all. intros. extremes; lra.
Qed.
Ltac continuous := repeat first
  [ assumption | apply continuity_pt_const; now intros ? ?
  | apply (derivable_continuous_pt _ _ (derivable_pt_id _))
  | match goal with
    | H : steady ?f ?t |- _ => first [exact (proj1 H) | exact (proj2 H)]
    | |- continuity_pt (fun x => @?f x + @?g x) _ => apply (continuity_pt_plus f g)
    | |- continuity_pt (fun x => @?f x - @?g x) _ => apply (continuity_pt_minus f g)
    | |- continuity_pt (fun x => @?f x * @?g x) _ => apply (continuity_pt_mult f g)
    | |- continuity_pt (fun x => @?f x / @?g x) _ => unfold Rdiv
    | |- continuity_pt (fun x => - @?f x) _ => apply (continuity_pt_opp f)
    | |- continuity_pt (fun x => / @?f x) _ => apply (continuity_pt_inv f)
    | |- continuity_pt (fun x => Rmax (@?f x) (@?g x)) _ => apply (continuous_max f g) end ].
Lemma continuous_distance f g t :
  steady f t -> steady g t -> continuity_pt (fun x => distance (f x) (g x)) t.
Proof.
  intros F G. apply (continuity_pt_comp (fun x => dot (f x -. g x) (f x -. g x)) sqrt).
  - plane. continuous.
  - apply continuity_pt_sqrt, square_nonneg.
Qed.
Lemma steady_still p t : steady (fun _ => p) t.
Proof. split; continuous. Qed.
Lemma steady_along e u t : continuity_pt u t -> steady (fun x => along e (u x)) t.
Proof.
  intros U. unfold along. destruct (centre e) as [c|]; cbv zeta.
  - generalize (cross (from e -. c) (to e -. c) / (dot (from e -. c) (from e -. c) +
      dot (from e -. c) (to e -. c))). intros h. pose proof (Rle_0_sqr (u t * h)).
    unfold Rsqr in *. split; plane; continuous; lra.
  - split; plane; continuous.
Qed.

(* A function that switches between two others, which agree wherever it switches. *)
Lemma glue (b : R -> bool) f g t :
  near t (fun x => b x = true) /\ steady f t \/ near t (fun x => b x = false) /\ steady g t \/
  steady f t /\ steady g t /\ f t = g t -> steady (fun x => if b x then f x else g x) t.
Proof.
  unfold steady. rewrite !continuous_near.
  intros [(N & A & B)|[(N & A & B)|((A & B) & (C & D) & S)]]; split; intros e E.
  1-4: rewrite (near_here _ _ N); apply (near_with _ _ _ N), (near_with _ _ _ (A e E)),
    (near_with _ _ _ (B e E)), near_all; now intros x ? ? ->.
  all: apply (near_with _ _ _ (A e E)), (near_with _ _ _ (B e E)), (near_with _ _ _ (C e E)),
    (near_with _ _ _ (D e E)), near_all; intros x; destruct (b x), (b t); now rewrite S.
Qed.
Lemma near_side c t : near t (fun x => (t < c -> x < c) /\ (c < t -> c < x)).
Proof.
  destruct (Req_dec t c). { apply near_all. intros; lra. }
  exists (Rabs (t - c)). split; intros; extremes; lra.
Qed.
Lemma glue_at c f g t : steady f t -> steady g t -> f c = g c ->
  steady (fun x => if x <? c then f x else g x) t.
Proof.
  intros F G E. apply glue. destruct (Rtotal_order t c) as [L|[->|L]]; [left|auto|right; left];
    (split; [|easy]); apply (near_with _ _ _ (near_side c t)), near_all; intros; now order.
Qed.

(* Time is connected: what no instant changes, never changes. *)
Lemma connected (P : R -> Prop) :
  (forall t, near t (fun x => P x <-> P t)) -> forall a b, P a -> P b.
Proof.
  assert (forward : forall P : R -> Prop,
    (forall t, near t (fun x => P x <-> P t)) -> forall a b, a <= b -> P a -> P b).
  { clear P. intros P N a b L A.
    destruct (completeness (fun x => x <= b /\ P x)) as (c & upper & least).
    { exists b. now intros x []. } { now exists a. }
    destruct (N c) as (d & D & H). assert (c <= b) by (apply least; now intros x []).
    assert (C : P c).
    { apply Classical_Prop.NNPP. intros C. enough (c <= c - d) by lra. apply least. intros x I.
      pose proof (upper x I). apply Rnot_lt_le. intros ?. apply C, (H x); [extremes; lra|easy]. }
    destruct (Rlt_dec b (c + d)). { apply H; [extremes; lra|easy]. }
    enough (c + d / 2 <= c) by lra. apply upper. split; [lra|]. apply H; [extremes; lra|easy]. }
  intros N a b A. destruct (Rle_dec a b). { now apply (forward P N a). }
  apply Classical_Prop.NNPP. intros B. revert A. apply (forward (fun x => ~ P x)) with b; try lra; auto.
  intros t. apply (near_with _ _ _ (N t)), near_all. tauto.
Qed.
