(* Fences: rings that lie where no centre may be. One that parts the starts from the targets leaves no plan. *)
Require Export Winding.

Definition nearer p q d := (zero <=' d) &&& (squared' p q <' d * d).
Lemma mix_nearer (a b c d : point') (r : num) u : nearer a c r = true -> nearer b d r = true -> 0 <= u <= 1 ->
  distance (mix a b u) (mix c d u) < r.
Proof.
  intros A%nearer_ok B%nearer_ok U. pose proof (convex a b c d u U). destruct (Rle_dec u (/ 2)); nra.
Qed.

(* Both ends are within reach of one straight wall, or of one point of a curved wall. *)
Definition wall_holds (d : num) (e : edge') a b := match centre' e with
  | None => nearer a (along' e (spot e a)) d &&& nearer b (along' e (spot e b)) d
  | Some _ => some (fun u => let w := along' e u in nearer a w d &&& nearer b w d) (spots e a ++ spots e b) end.
Lemma wall_holds_ok d (e : edge') (a b : point') k : wall_holds d e a b = true -> 0 <= k <= 1 ->
  exists u, 0 <= u <= 1 /\ distance (mix a b k) (along e u) < d.
Proof.
  unfold wall_holds. destruct (centre' e) eqn:E.
  - intros (u & I & [A B]%both)%some_ok K. exists u. split; [apply in_app_or in I as []; eauto using spots_ok|].
    rewrite along_ok, <- (mix_same (along' e u) k). now apply mix_nearer.
  - intros [A B]%both K. pose proof (mix_nearer _ _ _ _ _ _ A B K) as H. rewrite <- !along_ok in H.
    assert (0 <= spot e a <= 1 /\ 0 <= spot e b <= 1) by (split; apply clamp_ok).
    set (u := spot e a) in *. set (v := spot e b) in *. exists (u + k * (v - u)). split; [nra|].
    eapply Rle_lt_trans; [|exact H]. right. f_equal. unfold mix, along. cbn [real_edge centre]. rewrite E.
    apply same_point; simpl; ring.
Qed.

Definition barred s (a b : point) := forall p, clear_by s (radius s) p -> off p a b.
Definition held s := let ws := map (fun w : wall => let d := (radius' s + snd w)%num in
    (fst w, d, box_of (fst w) d)) (walls s) in
  fun e : point' * point' => let b := capsule (fst e) (fst e) zero in
    some (fun '(w, d, a) => negb (separate a b) &&& wall_holds d w (fst e) (snd e)) ws.
Lemma held_ok (s : scene') e : held s e = true -> barred s (fst e) (snd e).
Proof.
  intros (? & (w & <- & I)%in_map_iff & [_ H]%both)%some_ok p C k K ->.
  destruct (wall_holds_ok _ _ _ _ _ H K) as (u & U & L). pose proof (proj1 (walls_ok _ _ _) C w I u U).
  cbn [real_scene radius] in *. values. lra.
Qed.

Lemma solves_steady s m goal i : solves s m goal -> robot s i -> forall t, steady (m i) t.
Proof. intros S I t. destruct (S i I) as (A & B & _). split; [apply A|apply B]. Qed.
Lemma never_crosses s m goal i (c : chain) : solves s m goal -> robot s i -> closed c ->
  (forall t (e : point' * point'), In e c -> off (m i t) (fst e) (snd e)) ->
  winding c (start s i) = winding c (target s (goal i)).
Proof.
  intros S I Z O. destruct (S i I) as (_ & _ & <- & _ & (T & E) & _). rewrite <- (E T) by lra.
  apply winding_kept; eauto using solves_steady.
Qed.

Lemma distinct_goals s m goal l : solves s m goal -> NoDup l -> (forall i, In i l -> robot s i) -> NoDup (map goal l).
Proof.
  intros S. induction 1 as [|i l O _ IH]; intros I; constructor; [|apply IH; auto with datatypes].
  intros (j & E & J)%in_map_iff. revert E. apply S; [apply I; now right|apply I; now left|congruence].
Qed.

Definition differ (a b : option Z) := match a, b with Some a, Some b => negb (Z.eqb a b) | _, _ => false end.
Lemma differ_ok a b x y : differ a b = true -> agrees a x -> agrees b y -> x <> y.
Proof.
  destruct a, b; try easy. intros H%negb_true_iff%Z.eqb_neq A B. now rewrite <- (A _ eq_refl), <- (B _ eq_refl).
Qed.
Definition table {A} (f : nat -> option A) n := let l := map f (seq 0 n) in fun k => nth k l None.
Lemma table_ok {A} f n k (a : A) : table f n k = Some a -> f k = Some a.
Proof.
  unfold table. destruct (le_lt_dec n k). { now rewrite nth_overflow by now rewrite map_length, seq_length. }
  now rewrite (nth_indep _ _ (f O)), map_nth, seq_nth by now rewrite ?map_length, ?seq_length.
Qed.

(* Some robot winds otherwise than its target, or more starts than targets have one winding number. *)
Definition parts_them s ring := let c := sides ring in let robots := seq 0 (count s) in
  let before := table (fun i => winding' c (start' s i)) (count s) in
  let after := table (fun k => winding' c (target' s k)) (length (targets' s)) in
  every (held s) c &&& if labeled' s then some (fun i => differ (before i) (after i)) robots else
  some (fun w => Nat.ltb (length (filter (fun k => negb (differ (after k) (Some w))) (seq 0 (length (targets' s)))))
    (length (filter (fun i => match before i with Some z => Z.eqb z w | None => false end) robots)))
    (nodup Z.eq_dec (map (fun i => match before i with Some z => z | None => 0%Z end) robots)).
Definition fences_check s := some (parts_them s).

Theorem fences_sound (s : scene') fences : fences_check s fences = true -> unsolvable s.
Proof.
  intros (ring & _ & [H P]%both)%some_ok m goal S. revert P. set (c := sides ring) in *.
  set (before := table _ (count s)). set (after := table _ (length (targets' s))).
  assert (B : forall i, agrees (before i) (winding c (start' s i))) by (intros i z E%table_ok; now apply winding_ok).
  assert (A : forall k, agrees (after k) (winding c (target' s k))) by (intros i z E%table_ok; now apply winding_ok).
  assert (K : forall i, In i (seq 0 (count s)) -> robot s i /\ winding c (start' s i) = winding c (target' s (goal i))).
  { intros i [_ I%robot_ok]%in_seq. split; [easy|]. rewrite <- start_ok, <- target_ok.
    apply (never_crosses s m); [easy..|apply sides_closed|]. intros t e E.
    apply (held_ok s); [now apply (every_ok _ _ H)|now apply S]. }
  clearbody before after. destruct (labeled' s) eqn:L.
  { intros (i & [I E]%K & D)%some_ok. apply (differ_ok _ _ _ _ D (B i) (A i)). rewrite E. do 3 f_equal. now apply S. }
  intros (w & _ & N%Nat.ltb_lt)%some_ok. apply Nat.lt_nge in N. apply N. rewrite <- (map_length goal).
  apply NoDup_incl_length.
  - apply distinct_goals with s m; [easy|apply NoDup_filter, seq_NoDup|]. now intros i [[]%K _]%filter_In.
  - intros ? (i & <- & [[I E]%K W]%filter_In)%in_map_iff. apply filter_In. split.
    { apply in_seq. rewrite <- (map_length real_point). split; [lia|now apply S]. }
    destruct differ eqn:D; [exfalso|easy]. apply (differ_ok _ _ _ w D (A _)); [now apply agrees_now|].
    specialize (B i). destruct (before i); [|easy]. apply Z.eqb_eq in W. now rewrite <- E, <- (B _ eq_refl).
Qed.
