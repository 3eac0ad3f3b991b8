(* Triangles on numbered vertices: what they contain, how two of them meet, and their border. *)
Require Export Winding.
From Coq Require FMapPositive.

Notation vertex := BinNums.positive.
Definition cell := (vertex * vertex * vertex)%type.
Definition corners (A : cell) := let '(a, b, c) := A in [a; b; c].
Definition rim A := sides (corners A).
Definition side a b p := cross (b -. a) (p -. a).
Definition side' a b p := cross' (minus' b a) (minus' p a).
Definition among a := some (Pos.eqb a).
Lemma among_ok a l : among a l = true -> In a l.
Proof. now intros (b & I & ->%Pos.eqb_eq)%some_ok. Qed.
Lemma rim_corners A a b : In (a, b) (rim A) -> In a (corners A) /\ In b (corners A).
Proof. destruct A as [[]]. intros [[= <- <-]|[[= <- <-]|[[= <- <-]|[]]]]; simpl; auto. Qed.
Lemma corners_rim A a b : In a (corners A) -> In b (corners A) ->
  a = b \/ In (a, b) (rim A) \/ In (b, a) (rim A).
Proof. destruct A as [[]]. intros [<-|[<-|[<-|[]]]] [<-|[<-|[<-|[]]]]; simpl; auto 7. Qed.

(* The items of a list, numbered from 1, in a search tree. *)
Definition numbered {A} (l : list A) (default : A) :=
  let tree := snd (fold_left (fun '(k, t) x => (Pos.succ k, FMapPositive.PositiveMap.add k x t)) l
    (xH, FMapPositive.PositiveMap.empty A)) in
  fun k => match FMapPositive.PositiveMap.find k tree with Some x => x | None => default end.

Fixpoint pairwise {A} (f : A -> A -> bool) l :=
  match l with [] => true | x :: l => every (f x) l &&& pairwise f l end.
Lemma pairwise_ok {A} (f : A -> A -> bool) l x y : pairwise f l = true -> In x l -> In y l ->
  x = y \/ f x y = true \/ f y x = true.
Proof. induction l; [easy|]. intros [E P]%both [<-|] [<-|]; eauto using every_ok. Qed.

(* The border is what remains of the cells' edges when opposite ones cancel. *)
Fixpoint attach (e : vertex * vertex) l := match l with [] => [e] | f :: l =>
  if Pos.eqb (fst e) (snd f) &&& Pos.eqb (snd e) (fst f) then l else f :: attach e l end.
Definition border cells := fold_right attach [] (flat_map rim cells).
Lemma border_rim cells e : In e (border cells) -> exists A, In A cells /\ In e (rim A).
Proof.
  intros H. apply in_flat_map. revert H. unfold border. induction (flat_map rim cells) as [|f l IH]; [easy|].
  enough (forall k, In e (attach f k) -> f = e \/ In e k) as K by (intros [|]%K; simpl; auto).
  induction k; cbn [attach]; [|destruct (_ &&& _)]; simpl; tauto.
Qed.
Lemma total_cons {A} (g : A -> Z) a l : total g (a :: l) = (g a + total g l)%Z.
Proof. reflexivity. Qed.
Lemma total_map {A B} (g : B -> Z) (f : A -> B) l : total g (map f l) = total (fun a => g (f a)) l.
Proof. induction l; simpl; congruence. Qed.
Lemma total_nonzero {A} (g : A -> Z) l : total g l <> 0%Z -> exists a, In a l /\ g a <> 0%Z.
Proof.
  induction l as [|a l IH]; [easy|]. rewrite total_cons. intros H.
  destruct (Z.eq_dec (g a) 0); [destruct IH as (b & ? & ?); [lia|]|]; eauto with datatypes.
Qed.
Lemma border_total g cells : (forall a b, g (a, b) = - g (b, a))%Z ->
  total g (border cells) = total (fun A => total g (rim A)) cells.
Proof.
  intros G. assert (K : forall e l, total g (attach e l) = (g e + total g l)%Z).
  { intros [a b]. induction l as [|[c d] l IH]; [easy|]. cbn [attach fst snd].
    destruct (_ &&& _) eqn:E; rewrite !total_cons; [|lia].
    apply both in E as [->%Pos.eqb_eq ->%Pos.eqb_eq]. rewrite (G c d). lia. }
  unfold border. induction cells as [|[[a b] c] l IH]; [easy|].
  cbn [flat_map rim corners sides combine app fold_right]. rewrite !K, IH. simpl. lia.
Qed.

Section Cells.
Variable pt : vertex -> point'.
Definition ccw (A : cell) := let '(a, b, c) := A in 0 < side (pt a) (pt b) (pt c).
Definition ccw' (A : cell) := let '(a, b, c) := A in positive' (side' (pt a) (pt b) (pt c)).
Lemma ccw_ok A : ccw' A = true -> ccw A.
Proof. destruct A as [[]]. apply positive_ok. Qed.
Definition contains A p := forall e, In e (rim A) -> 0 <= side (pt (fst e)) (pt (snd e)) p.

Lemma contains_corner A a : ccw A -> In a (corners A) -> contains A (pt a).
Proof.
  destruct A as [[]]. intros C [<-|[<-|[<-|[]]]] e [<-|[<-|[<-|[]]]];
    unfold ccw, side in *; cbn [fst snd]; plane; lra.
Qed.
Lemma contains_mix A p q u : contains A p -> contains A q -> 0 <= u <= 1 -> contains A (mix p q u).
Proof.
  intros P Q U e I. generalize (P e I), (Q e I). set (f := side _ _).
  replace (f (mix p q u)) with ((1 - u) * f p + u * f q); [nra|]. unfold f, side, mix, along. plane. ring.
Qed.

(* A point of a cell is a mean of the corners that bear it, with weights above zero. *)
Definition bears (A : cell) p k := let '(a, b, c) := A in k = a /\ 0 < side (pt b) (pt c) p \/
  k = b /\ 0 < side (pt c) (pt a) p \/ k = c /\ 0 < side (pt a) (pt b) p.
Lemma bears_corner A p k : bears A p k -> In k (corners A).
Proof. destruct A as [[]]. simpl. intuition. Qed.
Lemma balance A p v : ccw A -> contains A p ->
  (exists k, bears A p k /\ dot p v < dot (pt k) v) \/
  (exists k, bears A p k) /\ forall k, bears A p k -> dot (pt k) v = dot p v.
Proof.
  intros C P. destruct (Classical_Prop.classic (exists k, bears A p k /\ dot p v < dot (pt k) v)) as [|N];
    [now left|right]. destruct A as [[a b] c].
  assert (L : forall k, bears (a, b, c) p k -> dot (pt k) v - dot p v <= 0).
  { intros k K. apply Rle_minus, Rnot_lt_le. eauto. }
  generalize (P (b, c)), (P (c, a)), (P (a, b)), (L a), (L b), (L c). cbn [bears fst snd].
  set (x := side _ (pt c) p). set (y := side _ (pt a) p). set (z := side _ (pt b) p).
  set (f k := dot (pt k) v - dot p v). fold (f a) (f b) (f c).
  assert (S : 0 < x + y + z) by (unfold x, y, z, ccw, side in *; plane; lra).
  assert (E : x * f a + y * f b + z * f c = 0) by (unfold x, y, z, f, side; plane; ring).
  clearbody x y z. clear - S E. intros PX PY PZ LX LY LZ.
  assert (K : forall w h, 0 <= w -> (0 < w -> h <= 0) -> w * h <= 0).
  { intros w h [W| <-] H; [apply H in W as ?|]; nra. }
  assert (0 <= x /\ 0 <= y /\ 0 <= z) as (? & ? & ?) by (simpl in PX, PY, PZ; auto 8).
  assert (x * f a <= 0 /\ y * f b <= 0 /\ z * f c <= 0) as (? & ? & ?) by (repeat split; apply K; auto).
  clear PX PY PZ LX LY LZ K. split.
  - assert (0 < x \/ 0 < y \/ 0 < z) as [|[|]] by lra; eauto 6.
  - intros k B. apply Rminus_diag_uniq. fold (f k). clearbody f. destruct B as [[-> ?]|[[-> ?]|[-> ?]]]; nra.
Qed.
Lemma bears_beyond A p v : ccw A -> contains A p -> exists k, bears A p k /\ dot p v <= dot (pt k) v.
Proof.
  intros C P. destruct (balance A p v C P) as [(k & K & L)|[[k K] E]]; exists k; split; auto using Rlt_le.
  rewrite (E k K). lra.
Qed.
Lemma corner_beyond A p v : ccw A -> contains A p -> exists k, In k (corners A) /\ dot p v <= dot (pt k) v.
Proof. intros C P. destruct (bears_beyond A p v C P) as (k & K%bears_corner & L). eauto. Qed.

(** Two cells meet in the hull of their common corners *)

Definition shared A B p := forall v, exists k, In k (corners A) /\ In k (corners B) /\ dot p v <= dot (pt k) v.
Definition turn (e : vertex * vertex) k := if Pos.eqb k (fst e) ||| Pos.eqb k (snd e) then Some Eq
  else sign (side' (pt (fst e)) (pt (snd e)) (pt k)).
Lemma turn_ok e k c : turn e k = Some c -> sign_is c (side (pt (fst e)) (pt (snd e)) (pt k)).
Proof.
  unfold turn. destruct (_ ||| _) eqn:E; [|apply sign_ok]. intros [= <-].
  apply either in E as [->%Pos.eqb_eq| ->%Pos.eqb_eq]; unfold side, sign_is; plane; ring.
Qed.

(* If no corner in [rest] is inside an edge of A, only those on its line can bear a point of A. *)
Fixpoint clip A edges rest := every (fun k => among k (corners A)) rest |||
  match edges with [] => false | e :: edges => clip A edges
    (if every (fun k => match turn e k with Some (Lt | Eq) => true | _ => false end) rest
     then filter (fun k => match turn e k with Some Lt => false | _ => true end) rest else rest) end.
Lemma clip_ok A B p : ccw B -> contains A p -> contains B p -> forall edges rest, incl edges (rim A) ->
  (forall k, bears B p k -> In k rest) -> clip A edges rest = true -> shared A B p.
Proof.
  intros C P Q. induction edges as [|e edges IH]; intros rest I K [H|H]%either; try easy.
  1,2: intros v; destruct (bears_beyond B p v C Q) as (k & J & L); exists k;
    pose proof (among_ok _ _ (every_ok _ _ H k (K k J))); eauto using bears_corner.
  apply incl_cons_inv in I as [E%P I]. revert H. apply IH; [easy|]. destruct every eqn:N; [|easy].
  intros k J. apply filter_In. split; [auto|]. destruct (turn e k) as [[]|] eqn:T; try easy. exfalso.
  apply turn_ok in T. set (w := pt (snd e) -. pt (fst e)).
  destruct (balance B p (Point (- Y w) (X w)) C Q) as [(j & M%K%(every_ok _ _ N) & L)|[_ Z]].
  - destruct (turn e j) as [[]|] eqn:U; try easy; apply turn_ok in U; unfold w, side, sign_is in *; plane; lra.
  - specialize (Z k J). unfold w, side, sign_is in *. plane. lra.
Qed.

Definition extent (f : point' -> num) (A : cell) := let '(a, b, c) := A in
  hull (span (f (pt a)) (f (pt b))) (range_of (f (pt c))).
Lemma extent_ok (f : point' -> num) v A p : (forall q : point', dot q v = f q) ->
  ccw A -> contains A p -> within (extent f A) (dot p v).
Proof.
  intros F C P. assert (K : forall k, In k (corners A) -> within (extent f A) (dot (pt k) v)).
  { destruct A as [[a b] c]. intros k I. rewrite F.
    destruct I as [<-|[<-|[<-|[]]]]; [apply hull_ok with (f (pt a)) (f (pt c))|
      apply hull_ok with (f (pt b)) (f (pt c))..]; try apply range_ok; try apply span_ok; extremes; lra. }
  destruct (corner_beyond A p v C P) as (j & J%K & U), (corner_beyond A p (-1 *: v) C P) as (k & I%K & D).
  assert (dot (pt k) v <= dot p v) by (plane; lra). clear D K. pose proof (scale_pos coarse).
  destruct (extent f A) as [[]|]; [|easy]. cbn [within] in *. nra.
Qed.

Definition clips A B := clip A (rim A ++ rim A) (corners B).
Definition edge_to_edge cells := pairwise (fun '(A, a) '(B, b) => separate a b ||| clips A B ||| clips B A)
  (map (fun A => (A, (extent X' A, extent Y' A))) cells).
Lemma edge_to_edge_ok cells A B p : edge_to_edge cells = true -> In A cells -> In B cells ->
  ccw A -> ccw B -> contains A p -> contains B p -> shared A B p.
Proof.
  assert (S : forall A B, shared A B p -> shared B A p).
  { intros ? ? H v. destruct (H v) as (k & ? & ? & ?). eauto. }
  assert (K : forall A B, ccw B -> contains A p -> contains B p -> clips A B = true -> shared A B p).
  { intros ? ? C P Q. apply clip_ok; auto using incl_app, incl_refl. apply bears_corner. }
  intros H I J CA CB P Q.
  destruct (pairwise_ok _ _ _ _ H (in_map _ _ _ I) (in_map _ _ _ J)) as [[= <- _ _]|[E|E]].
  { intros v. destruct (corner_beyond A p v CA P) as (k & ? & ?). eauto. }
  all: apply either in E as [[[E|E]%either|E]%either|E]; auto; exfalso.
  1,3: apply (disjoint_ok _ _ (dot p (Point 1 0)) E).
  5,6: apply (disjoint_ok _ _ (dot p (Point 0 1)) E).
  all: apply extent_ok; auto; intros; unfold dot; simpl; ring.
Qed.

(** A point that the border winds about is in a cell *)

Definition outline cells : chain := map (fun e => (pt (fst e), pt (snd e))) (border cells).
Lemma outline_closed cells : closed (outline cells).
Proof.
  intros g. unfold outline. rewrite total_map, border_total by (simpl; lia).
  induction cells as [|[[a b] c] l IH]; [easy|]. rewrite total_cons, IH. simpl. lia.
Qed.
Lemma crossing_back q a b : crossing q a b = (- crossing q b a)%Z.
Proof.
  unfold crossing. replace (cross (a -. b) (q -. b)) with (- cross (b -. a) (q -. a)) by (plane; ring).
  now order.
Qed.
Lemma wound_triangle a b c p : 0 < side a b c ->
  (crossing p a b + (crossing p b c + (crossing p c a + 0)) <> 0)%Z ->
  0 <= side a b p /\ 0 <= side b c p /\ 0 <= side c a p.
Proof.
  intros C. assert (S : 0 < side a b p + side b c p + side c a p) by (unfold side in *; plane; lra).
  assert (E : side a b p * (Y c - Y p) + side b c p * (Y a - Y p) + side c a p * (Y b - Y p) = 0)
    by (unfold side; plane; ring).
  unfold crossing. fold (side a b p) (side b c p) (side c a p). revert S E. clear C.
  generalize (side a b p) (side b c p) (side c a p). intros x y z S E.
  destruct (less_spec (Y p) (Y a)), (less_spec (Y p) (Y b)), (less_spec (Y p) (Y c)); order;
    intros N; try (now elim N); clear N; repeat split; try lra; apply Rnot_lt_le; intros ?; nra.
Qed.
Lemma wound cells p : (forall A, In A cells -> ccw A) -> winding (outline cells) p <> 0%Z ->
  exists A, In A cells /\ contains A p.
Proof.
  intros C. unfold winding, outline. rewrite total_map, border_total by (intros; apply crossing_back).
  intros ([[a b] c] & I & W)%total_nonzero. exists (a, b, c). split; [easy|].
  destruct (wound_triangle _ _ _ p (C _ I) W) as (? & ? & ?). now intros e [<-|[<-|[<-|[]]]].
Qed.
End Cells.
